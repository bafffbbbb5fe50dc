//! Knows a binary container by its first bytes.
//!
//! A pattern of order n holds every string of n bits, so a packed file can start with "RIFF" or any
//! other magic number. A container that is read counts only if the fields after its magic number
//! agree, and one that is refused only if the caller does not know the bytes for a pattern.

use super::FileFormat;

/// What each is, its extensions, and how it may start. A `?` stands for any byte.
const FOREIGN: &[(&str, &str, &[u8])] = &[
    ("a gzip file", "gz tgz", b"\x1f\x8b\x08?????\0|\x1f\x8b\x08?????\x02|\x1f\x8b\x08?????\x04"),
    ("an xz file", "xz txz lzma", b"\xfd7zXZ\0"),
    ("a bzip2 file", "bz2", b"BZh?1AY&SY"),
    ("a zstd file", "zst zstd", b"\x28\xb5\x2f\xfd|?\x2a\x4d\x18\x04\0\0\0"),
    ("an lz4 file", "lz4", b"\x04\x22\x4d\x18|\x02\x21\x4c\x18"),
    ("a 7z file", "7z", b"7z\xbc\xaf\x27\x1c"),
    ("a compressed file", "rar lz lzo z br", b"Rar!\x1a\x07|LZIP\x01|\x89LZO\0"),
    ("a zip file, such as .xlsx, .npz or a saved session", "zip", b"PK\x03\x04?????\0"),
    ("an Excel workbook", "xls", b"\xd0\xcf\x11\xe0\xa1\xb1"),
    ("a Keysight or Agilent waveform", "", b"AG0??????\0\0\0|AG1??????\0\0\0"),
    ("a Rigol waveform", "", b"RG0??????\0\0\0"),
    ("a Tektronix waveform", "isf", b"??:WFM#|:WFMP|:WFMO"),
    ("a LeCroy waveform", "trc", b"WAVEDESC\0|#9?????????WAVEDESC"),
    ("an Owon waveform", "", b"SPBXDS|SPBV0|SPBS0"),
    ("an oscilloscope's own file", "wfm wdf wvf psdata", b"\xa5\xa5\x38\0\0\0|\x01\xff\xff\xffDS"),
    ("a Saleae capture", "logicdata", b"<SALEAE>?\0"),
    ("a MATLAB file", "mat", b"MATLAB ??? MAT-file"),
    ("an HDF5 file", "h5 hdf5", b"\x89HDF\r\n\x1a\n"),
    ("a TDMS file", "tdms", b"TDSm?????\x12\0\0"),
    ("a Parquet, Arrow or pickle file", "parquet feather pkl pickle", b"PAR1\x15|ARROW1\0"),
    ("an FST dump", "fst", b"\0\0\0\0\0\0\0\x01\x49\0\0"),
    ("a simulator's own dump", "ghw fsdb wlf wdb vpd lxt lxt2 vzt", b"GHDLwave\n"),
    ("a packet capture", "pcap pcapng", b"\xd4\xc3\xb2\xa1\x02\0|\n\r\r\n????M<+\x1a"),
    ("sound, but no WAV file", "mp3 au w64 caf", b"fLaC?\0|OggS\0\x02|FORM????AIF"),
    ("a picture", "png jpg bmp", b"\x89PNG\r\n|RIFF????AVI LIST|RIFF????WEBPVP8"),
];

pub fn readable(head: &[u8]) -> Option<FileFormat> {
    let holds = |text: &[u8]| head.windows(text.len()).any(|window| window == text);
    let is_octal = |digits: &[u8]| digits.iter().all(|digit| b" 01234567".contains(digit));
    if head.get(257..262) == Some(b"ustar") && is_octal(&head[148..154]) {
        Some(FileFormat::Sigmf)
    } else if starts_as(head, b"RIFF????WAVE|RIFX????WAVE|RF64????WAVE|BW64????WAVE") {
        (head.len() >= 44 && holds(b"fmt ")).then_some(FileFormat::Wav)
    } else {
        (head.starts_with(b"\x93NUMPY") && holds(b"fortran_order")).then_some(FileFormat::Npy)
    }
}

/// What the file is, if it starts as one that is not read.
pub fn foreign(head: &[u8]) -> Option<&'static str> {
    let known = FOREIGN.iter().find(|(.., starts)| starts_as(head, starts)).map(|known| known.0);
    known.or(is_siglent(head).then_some("a Siglent waveform"))
}

/// The same, by the extension.
pub fn foreign_by_name(extension: &str) -> Option<&'static str> {
    let is_among = |names: &str| names.split_whitespace().any(|name| name == extension);
    FOREIGN.iter().find(|known| is_among(known.1)).map(|known| known.0)
}

fn starts_as(head: &[u8], starts: &[u8]) -> bool {
    let agree = |(&wanted, &byte): (&u8, &u8)| wanted == byte || wanted == b'?';
    let mut starts = starts.split(|&byte| byte == b'|');
    starts.any(|start| start.len() <= head.len() && start.iter().zip(head).all(agree))
}

/// It has no magic number. After up to two words, four say which channels are on, and then come the
/// volts of a division and their prefix.
fn is_siglent(head: &[u8]) -> bool {
    [0, 4, 8].into_iter().filter_map(|start| head.get(start..start + 28)).any(|fields| {
        let volts = fields[16..].first_chunk().map_or(0.0, |bytes| f64::from_le_bytes(*bytes));
        fields[..16].chunks(4).all(|switch| matches!(switch, [0 | 1, 0, 0, 0]))
            && fields[..16].contains(&1)
            && (1e-6..1e9).contains(&volts)
            && matches!(fields[24..], [0..=13, 0, 0, 0])
    })
}
