//! Runs the `crseq` command as a user would.

mod analyze;
mod captures;
mod check;
mod fixtures;
mod generate;
mod locate;
mod names;
#[cfg(unix)]
mod output;
mod waveforms;

use std::{
    fs,
    io::Write,
    path::PathBuf,
    process::{Command, Stdio},
    thread,
};

use crseq::{Format, Generator, Rule};
use serde_json::Value;
use tempfile::TempDir;

/// An empty folder in which commands run.
struct Folder(TempDir);

struct Outcome {
    status: Option<i32>,
    stdout: Vec<u8>,
    stderr: String,
}

impl Folder {
    fn new() -> Self {
        Self(TempDir::new_in(env!("CARGO_TARGET_TMPDIR")).unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_crseq"));
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn run(&self, arguments: &str) -> Outcome {
        self.pipe(b"", arguments)
    }

    fn pipe(&self, input: impl AsRef<[u8]>, arguments: &str) -> Outcome {
        let mut child = self.command(arguments).spawn().unwrap();
        let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
        thread::scope(|scope| {
            // The command may stop reading early.
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap().into()
        })
    }
}

impl From<std::process::Output> for Outcome {
    fn from(output: std::process::Output) -> Self {
        let stderr = String::from_utf8(output.stderr).unwrap();
        Self { status: output.status.code(), stdout: output.stdout, stderr }
    }
}

impl Outcome {
    /// The output of a command that succeeded with no remark.
    #[track_caller]
    fn bytes(self) -> Vec<u8> {
        assert_eq!((self.status, &*self.stderr), (Some(0), ""), "{}", self.stdout.escape_ascii());
        self.stdout
    }

    #[track_caller]
    fn text(self) -> String {
        String::from_utf8(self.bytes()).unwrap()
    }

    #[track_caller]
    fn json(self, status: i32) -> Value {
        assert_eq!(
            (self.status, &*self.stderr),
            (Some(status), ""),
            "{}",
            self.stdout.escape_ascii()
        );
        serde_json::from_slice(&self.stdout).unwrap()
    }

    #[track_caller]
    fn assert_refused(self, cause: &str) {
        assert_eq!((self.status, self.stdout.len()), (Some(2), 0), "{}", self.stderr);
        assert!(self.stderr.contains(cause), "{cause:?} is not in {:?}", self.stderr);
    }
}

/// Compares only the fields that `expected` has.
#[track_caller]
fn assert_fields(report: &Value, expected: Value) {
    for (name, value) in expected.as_object().unwrap() {
        assert_eq!(report.get(name), Some(value), "{name} in {report}");
    }
}

/// The start of the default pattern, straight from the library.
fn library_bits(order: u32, format: Format, bit_count: usize) -> Vec<u8> {
    let mut samples = vec![0; format.size_for(bit_count).unwrap()];
    let mut generator = Generator::new(order, Rule::Pcr3, None).unwrap();
    generator.fill_as(format, bit_count, &mut samples).unwrap();
    samples
}
