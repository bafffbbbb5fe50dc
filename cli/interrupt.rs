//! Holds back the signals that end a program, until it has tidied up or given its report.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::{
    Arc, LazyLock,
    atomic::{AtomicBool, AtomicUsize, Ordering},
    mpsc,
};
use std::{thread, time::Duration};

use signal_hook::{consts, flag, low_level};

static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
static IS_HOLDING: AtomicBool = AtomicBool::new(false);

/// A wait looks for a signal this often, since one may come just before the wait starts.
const WAIT_STEP: Duration = Duration::from_millis(100);

/// From here on the caller must call [`check`] often, or read from a [`Source`].
pub fn hold_back() -> io::Result<()> {
    #[cfg(unix)]
    let endings = [consts::SIGINT, consts::SIGTERM, consts::SIGHUP];
    #[cfg(not(unix))]
    let endings = [consts::SIGINT, consts::SIGTERM];
    // A handler would undo the choice of nohup, or of a shell that runs us in the background.
    for signal in endings.into_iter().filter(|&signal| !system::is_ignored(signal)) {
        flag::register_usize(signal, SIGNAL.clone(), signal as usize)?;
    }
    IS_HOLDING.store(true, Ordering::Relaxed);
    // With a handler, a limit on file size fails the write as a full disk does.
    #[cfg(unix)]
    flag::register(consts::SIGXFSZ, Arc::default())?;
    Ok(())
}

pub fn is_signalled() -> bool {
    SIGNAL.load(Ordering::Relaxed) != 0
}

/// The error's kind is not `Interrupted`, which would ask callers to try again.
pub fn check() -> io::Result<()> {
    if is_signalled() { Err(io::Error::other("interrupted")) } else { Ok(()) }
}

/// Dies of the signal itself, so that a shell loop around the command stops too.
pub fn end_if_signalled() {
    if let signal @ 1.. = SIGNAL.load(Ordering::Relaxed) {
        let _ = low_level::emulate_default_handler(signal as i32);
    }
}

/// Opening a named pipe waits for its other end, and a signal that is held back must end that wait.
pub fn open(path: &Path, options: &std::fs::OpenOptions) -> io::Result<File> {
    if !path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir()) {
        return options.open(path);
    }
    let (path, options, (sender, receiver)) = (path.to_owned(), options.clone(), mpsc::channel());
    thread::Builder::new().stack_size(64 << 10).spawn(move || sender.send(options.open(path)))?;
    loop {
        match receiver.recv_timeout(WAIT_STEP) {
            Err(mpsc::RecvTimeoutError::Timeout) => check()?,
            received => return received.map_err(io::Error::other)?,
        }
    }
}

/// Writes to a pipe or a device. After a signal it goes on only while the other end keeps reading.
pub fn write(file: &mut File, bytes: &[u8]) -> io::Result<usize> {
    /// A pipe that is ready takes this much without waiting, on every Unix.
    const SURE_SIZE: usize = 512;
    const PATIENT_STEPS: usize = 10;
    if IS_HOLDING.load(Ordering::Relaxed) {
        while !(0..PATIENT_STEPS).any(|_| system::wait(file, Direction::Out)) {
            check()?;
        }
    }
    file.write(if is_signalled() { &bytes[..bytes.len().min(SURE_SIZE)] } else { bytes })
}

enum Direction {
    In,
    Out,
}

/// An unbuffered input whose reads fail once a signal has come, even while they wait for a pipe.
pub struct Source {
    pub file: File,
    /// That of a plain file, which never keeps a read waiting.
    pub size: Option<u64>,
}

impl Source {
    pub fn open(path: &Path) -> io::Result<Self> {
        open(path, File::options().read(true)).map(Self::new)
    }

    /// Bypasses `Stdin`, whose buffer could hold bytes while we wait for more.
    pub fn standard_input() -> io::Result<Self> {
        duplicate(io::stdin()).map(Self::new)
    }

    fn new(file: File) -> Self {
        let plain = file.metadata().ok().filter(|found| found.is_file());
        Self { size: plain.map(|found| found.len()), file }
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        check()?;
        while self.size.is_none() && !buffer.is_empty() && stays_silent(&self.file) {
            check()?;
        }
        let size = self.file.read(buffer)?;
        // Ctrl-C also ends the program that writes to us, perhaps in the middle of a value.
        if size == 0 { check().map(|()| 0) } else { Ok(size) }
    }
}

/// Whether a pipe brings nothing within one step of waiting. Only Unix can tell.
pub fn stays_silent(pipe: &File) -> bool {
    !system::wait(pipe, Direction::In)
}

/// A standard stream as a plain file.
#[cfg(not(windows))]
pub fn duplicate(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    Ok(stream.as_fd().try_clone_to_owned()?.into())
}

#[cfg(windows)]
pub fn duplicate(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    Ok(stream.as_handle().try_clone_to_owned()?.into())
}

#[cfg(unix)]
#[allow(unsafe_code)]
mod system {
    use std::{fs::File, io, mem, os::fd::AsRawFd, ptr};

    pub fn is_ignored(signal: i32) -> bool {
        // SAFETY: `sigaction` holds only numbers and nullable pointers, so all zeros is a value.
        let mut action: libc::sigaction = unsafe { mem::zeroed() };
        // SAFETY: a null new action changes nothing, and `action` is writable.
        let status = unsafe { libc::sigaction(signal, ptr::null(), &mut action) };
        status == 0 && action.sa_sigaction == libc::SIG_IGN
    }

    /// False after a signal or one step. Any other failure is left for the read or write to report.
    pub fn wait(file: &File, direction: super::Direction) -> bool {
        let events = match direction {
            super::Direction::In => libc::POLLIN,
            super::Direction::Out => libc::POLLOUT,
        };
        let mut request = libc::pollfd { fd: file.as_raw_fd(), events, revents: 0 };
        // SAFETY: `request` is one writable `pollfd`, as the count says.
        match unsafe { libc::poll(&mut request, 1, super::WAIT_STEP.as_millis() as i32) } {
            0 => false,
            1.. => true,
            _ => io::Error::last_os_error().kind() != io::ErrorKind::Interrupted,
        }
    }
}

/// On Windows, Ctrl-C reaches every program of a pipeline, which ends the read.
#[cfg(not(unix))]
mod system {
    pub fn is_ignored(_signal: i32) -> bool {
        false
    }

    pub fn wait(_file: &std::fs::File, _direction: super::Direction) -> bool {
        true
    }
}
