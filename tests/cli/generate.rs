//! What `generate` writes, and what it refuses.

use crseq::{Format, Generator, Rule};

use crate::{Folder, library_bits};

/// The first row of the paper's Table 1.
const ORDER_5: &str = "11111011010111001100010100100000";

#[test]
fn the_flags_choose_the_bits() {
    let folder = Folder::new();
    let bits = |flags: &str| folder.run(&format!("generate {flags} --format ascii")).text();
    let rotated = format!("{}{}", &ORDER_5[7..], &ORDER_5[..7]);
    assert_eq!(bits("5"), ORDER_5);
    assert_eq!(bits("5 --bits 2^6+3"), ORDER_5.repeat(3)[..67]);
    assert_eq!(bits("5 --start 7"), rotated);
    assert_eq!(bits("5 --start 2^40+7"), rotated);
    assert_eq!(bits(&format!("5 --window {}", &rotated[..5])), rotated);
    assert_eq!(bits("5 --invert"), ORDER_5.chars().rev().collect::<String>());
    assert_eq!(bits("5 --join 0101 --start 16"), "01001000001100010111001111101101");
    assert_eq!(bits("7 --rule pcr4 --bits 32"), "11111110111010011101101100110111");
    assert_eq!(bits("2 --rule plain"), "1100");
    assert_eq!(bits("prbs58 --start 1234567890 --bits 32"), format!("{:b}", 0xb9ff_6582_u32));
    assert_eq!(bits("4095 --start 0 --bits 1e3"), "1".repeat(1000));
}

#[test]
fn every_rule_is_listed_written_and_named_in_its_files() {
    let folder = Folder::new();
    let help = folder.run("generate --help").text();
    assert!(help.contains("- balanced: CR, for odd orders from 9 to 63"), "{help}");
    for rule in Rule::all() {
        let mut generator = Generator::new(15, rule, None).unwrap();
        generator.seek(30_000).unwrap();
        let mut expected = vec![0; 1 << 12];
        generator.fill(&mut expected);
        let command = format!("generate 15 --rule {rule} --bits 32768 --start 30000");
        let shouted = command.replace(rule.name(), &rule.name().to_uppercase());
        assert!(folder.run(&shouted).bytes() == expected, "{rule}");
        for format in ["readmemh", "coe", "mif", "ptrn", "sigmf"] {
            let file = folder.run(&format!("{shouted} --format {format}")).bytes();
            assert!(String::from_utf8_lossy(&file).contains(&command), "{rule}, {format}");
        }
    }
}

#[test]
fn raw_formats_are_the_librarys() {
    const BIT_COUNT: usize = 3_000_008;
    let folder = Folder::new();
    for (name, extension, format) in [
        ("packed-msb", "BIN", Format::PackedMsb),
        ("packed-lsb", "lsb", Format::PackedLsb),
        ("byte", "u8", Format::Byte),
        ("nrz-i8", "i8", Format::NrzI8),
        ("nrz-i16", "i16", Format::NrzI16),
        ("nrz-f32", "f32", Format::NrzF32),
        ("pam4-gray", "pam4", Format::Pam4Gray),
    ] {
        let (command, expected) =
            (format!("generate 23 --bits {BIT_COUNT}"), library_bits(23, format, BIT_COUNT));
        assert!(folder.run(&format!("{command} --format {name}")).bytes() == expected, "{name}");
        folder.run(&format!("{command} -o pattern.{extension}")).bytes();
        assert!(folder.read(&format!("pattern.{extension}")) == expected, "{extension}");
    }
}

#[test]
fn threads_change_no_bit() {
    for rule in [Rule::Pcr3, Rule::Balanced] {
        let mut expected = vec![0; 300_000_000 / 8];
        Generator::new(31, rule, None).unwrap().fill(&mut expected);
        for threads in [0, 1, 3] {
            let command = format!("generate 31 --rule {rule} --bits 3e8 --threads {threads}");
            assert!(Folder::new().run(&command).bytes() == expected, "{command}");
        }
    }
}

#[test]
fn lines_and_words_have_their_layout() {
    let folder = Folder::new();
    let text = |flags: &str| folder.run(&format!("generate 3 {flags}")).text();
    let comment = |opener: &str, first: &str| {
        let origin = "crseq generate 3 --rule pcr3 --bits 10";
        format!("{opener} {origin}\n{opener} crseq words: width=5 bits=10 first={first}\n")
    };
    let words = |flags: &str| text(&format!("--bits 10 --width 5 --format {flags}"));
    assert_eq!(text("--format text --width 3"), "111\n010\n00\n");
    assert_eq!(text("--format text --bits 65"), format!("{}\n1\n", "11101000".repeat(8)));
    assert_eq!(text("--format hex --bits 260"), format!("{}\ne\n", "e8".repeat(32)));
    assert_eq!(words("readmemh"), comment("//", "msb") + "1d\n03\n");
    assert_eq!(words("readmemh --lsb-first"), comment("//", "lsb") + "17\n18\n");
    assert_eq!(
        words("coe"),
        comment(";", "msb")
            + "memory_initialization_radix=16;\nmemory_initialization_vector=\n1d,\n03;\n"
    );
    assert_eq!(
        words("mif"),
        comment("--", "msb")
            + "DEPTH = 2;\nWIDTH = 5;\nADDRESS_RADIX = HEX;\nDATA_RADIX = HEX;\nCONTENT BEGIN\n\
               0 : 1d;\n1 : 03;\nEND;\n"
    );
    text("--bits 4 -o pattern.csv");
    assert_eq!(folder.read("pattern.csv"), b"1\n1\n1\n0\n");
}

#[test]
fn a_keysight_pattern_states_its_exact_length() {
    let folder = Folder::new();
    folder.run("generate 3 --bits 131 -o a.ptrn").bytes();
    let head = "Version=EPA 2.0\nFormat=Hex\nDescription=crseq generate 3 --rule pcr3 --bits 131\n\
                Count=1\nLength=131\nData=\n";
    assert_eq!(folder.read("a.ptrn"), format!("{head}{}e8\ne8\n", "e8 ".repeat(15)).as_bytes());

    let command = format!("generate 255 --window {} --bits 16 --format ptrn", "1".repeat(255));
    let text = folder.run(&command).text();
    assert_eq!(text.lines().nth(2), Some("Description=De Bruijn test pattern from crseq"));
    assert!(text.ends_with("Data=\nff ff\n"), "{text}");
}

#[test]
fn the_pattern_fills_a_last_byte_or_word() {
    let folder = Folder::new();
    let outcome = folder.run("generate 3 --bits 9");
    assert_eq!((outcome.status, outcome.stdout), (Some(0), vec![0xe8, 0xe8]));
    assert!(outcome.stderr.contains("runs on to 16 bits"), "{}", outcome.stderr);
    assert!(folder.run("generate 3 --format readmemh --width 12").stdout.ends_with(b"\ne8e\n"));
}

#[test]
fn a_last_byte_or_word_that_is_not_full_gets_the_length_that_would_loop() {
    let folder = Folder::new();
    for (pattern, length) in [
        ("prbs7", 8 * 127),
        ("prbs9 --format readmemh --width 14", 2 * 511),
        ("prbs7 --format pam4-gray", 2 * 127),
        ("7 --format mif --width 10", 5 * 128),
    ] {
        let remark = folder.run(&format!("generate {pattern}")).stderr;
        let note = format!("; {length} bits would loop without a seam\n");
        assert!(remark.ends_with(&note), "{remark}");
        folder.run(&format!("generate {pattern} --bits {length}")).bytes();
    }
    let memory = folder.run("generate prbs7 --bits 1016").bytes();
    folder.pipe(memory.repeat(3), "check prbs7").text();
    assert!(folder.run("generate 99 --bits 9").stderr.ends_with("runs on to 16 bits\n"));
}

#[test]
fn a_prbs_is_one_bit_short_and_is_never_called_de_bruijn() {
    let folder = Folder::new();
    let period = folder.run("generate prbs9 --format ascii").text();
    assert_eq!(period.len(), 511);
    assert!(folder.pipe(period, "analyze").text().contains("one bit short, as a PRBS is"));
    folder.run("generate prbs58").assert_refused("--bits 2^58-1 for all");
    for format in ["readmemh", "coe", "mif", "ptrn", "sigmf"] {
        let command = format!("generate 5 --polynomial 1+X^2+x^5 --bits 64 --format {format}");
        let file = String::from_utf8_lossy(&folder.run(&command).bytes()).into_owned();
        assert!(file.contains("generate 5 --rule prbs --polynomial x^5+x^2+1 --bits 64"), "{file}");
        assert!(!file.contains("Bruijn"), "{file}");
    }
}

/// The indices of the wrong bits, which the remark must count.
fn injected(bit_count: usize, flags: &str) -> Vec<usize> {
    let outcome = Folder::new().run(&format!("generate 23 --bits {bit_count} {flags}"));
    let format = if flags.contains("ascii") { Format::Ascii } else { Format::PackedMsb };
    let mut packed = vec![0; bit_count.div_ceil(8)];
    format.decode(&outcome.stdout, bit_count, &mut packed).unwrap();
    let right = library_bits(23, Format::PackedMsb, bit_count);
    let is_wrong = |&i: &usize| (packed[i / 8] ^ right[i / 8]) & (0x80 >> (i % 8)) != 0;
    let errors: Vec<_> = (0..bit_count).filter(is_wrong).collect();
    let remark = format!("crseq: put {} errors in {bit_count} bits\n", errors.len());
    assert!(outcome.status == Some(0) && outcome.stderr.ends_with(&remark), "{}", outcome.stderr);
    errors
}

#[test]
fn errors_come_at_the_rate_asked_for() {
    for rate in [0.0, 1e-4, 0.01, 0.5, 1.0f64] {
        let errors = injected(3_000_001, &format!("--error-rate {rate}"));
        let is_likely = |count: usize, chance: f64| {
            (count as f64 - 3_000_001.0 * chance).abs()
                <= 5.0 * (3e6 * chance * (1.0 - chance)).sqrt() + 1.0
        };
        let neighbours = errors.windows(2).filter(|pair| pair[1] == pair[0] + 1).count();
        assert!(is_likely(errors.len(), rate) && is_likely(neighbours, rate * rate), "{rate}");
    }
    assert_eq!(injected(1000, "--error-rate=-0"), [0; 0]);
}

#[test]
fn the_seed_alone_places_the_errors() {
    let errors = injected(5_000_000, "--error-rate 1e-3 --seed 7");
    // The same in every release, since a file's comment names the command that makes it again.
    assert_eq!(errors[..3], [941, 5027, 5132]);
    assert!(
        errors == injected(5_000_000, "--error-rate 0.001 --seed 7 --format ascii --threads 2")
    );
    assert!(errors != injected(5_000_000, "--error-rate 1e-3 --seed 8"));
    let words = Folder::new().run("generate 9 --error-rate 0.001 --format readmemh").stdout;
    assert!(
        words.starts_with(
            b"// crseq generate 9 --rule pcr3 --bits 512 --error-rate 1e-3 --seed 0\n"
        )
    );
}

#[test]
fn bad_usage_is_refused_and_writes_nothing() {
    let folder = Folder::new();
    for (flags, cause) in [
        ("37 -o a.bin", "2^37 bits, which is 16.00 GiB as packed-msb; give --bits"),
        ("36 --rule plain -o a.f32", "256.00 GiB as nrz-f32"),
        ("37 -o a.txt", "130.00 GiB as text"),
        ("4095 -o a.sigmf-meta", "about 2^4097 bytes"),
        ("8 -o a.bin", "--rule plain"),
        ("7 --rule balanced -o a.bin", "odd orders from 9 to 63"),
        ("65 --rule balanced -o a.bin", "for order 65, give --rule pcr3"),
        ("10 --rule balanced -o a.bin", "for order 10, give --rule plain"),
        ("4097 -o a.bin", "out of range"),
        ("5 --join 0111 -o a.bin", "complement-reverse"),
        ("5 --bits 0 -o a.bin", "at least 1"),
        ("5 --bits 1.5 -o a.bin", "whole number"),
        ("5 --bits 2^64-1 -o a.bin", "rounds up"),
        ("5 --bits 2^63 -o a.sigmf", "2^64 bytes"),
        ("65 --bits 8 --start 1 -o a.bin", "--window"),
        ("5 --window 0110 -o a.bin", "needs 5 bits"),
        ("5 --error-rate 1.1 -o a.bin", "from 0 to 1"),
        ("5 --error-rate nan -o a.bin", "from 0 to 1"),
        ("5 --seed 1 -o a.bin", "--error-rate"),
        ("5 -o a.xyz", "--format"),
        ("5 --width 4097 -o a.mem", "1 to 4096"),
        ("5 --width 8 -o a.bin", "--width does not apply"),
        ("5 --lsb-first -o a.txt", "--lsb-first does not apply"),
        ("5 --sample-rate 1e6 -o a.f32", "--sample-rate does not apply"),
        ("5 --sample-rate nan -o a.sigmf", "1 to 1e12"),
        ("5 -o missing/a.bin", "cannot write missing/a.bin"),
    ] {
        folder.run(&format!("generate {flags}")).assert_refused(cause);
        assert_eq!(folder.names(), [""; 0], "{flags}");
    }
}

#[test]
fn a_ptrn_file_that_the_instrument_cannot_hold_gets_a_remark() {
    let folder = Folder::new();
    folder.run("generate 25 -o a.ptrn").bytes();
    let outcome = folder.run("generate 27 --bits 2^25+8 -o a.ptrn");
    assert!(outcome.status == Some(0) && outcome.stderr.contains("at most 32 Mbit"));
}
