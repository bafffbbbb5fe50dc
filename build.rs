//! Chooses the kernels to compile and, with the feature `header`, writes `crseq.h` to `OUT_DIR`.

use std::{env, process::Command};

/// The first Rust 1.x with stable AVX-512 intrinsics.
const AVX512_MINOR_VERSION: u32 = 89;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    for (kernel, is_built) in kernels() {
        println!("cargo::rustc-check-cfg=cfg({kernel})");
        if is_built {
            println!("cargo::rustc-cfg={kernel}");
        }
    }
    #[cfg(feature = "header")]
    header::write();
}

/// The `cfg` of each vector kernel, and whether the features, target and compiler allow it.
fn kernels() -> [(&'static str, bool); 3] {
    let target_has = |key: &str, value: &str| {
        let values = env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default();
        values.split(',').any(|listed| listed == value)
    };
    let hosted_on = |arch: &str| cfg!(feature = "std") && target_has("ARCH", arch);
    let avx2 = hosted_on("x86_64");
    let avx512 = avx2 && rustc_minor_version().is_some_and(|minor| minor >= AVX512_MINOR_VERSION);
    let neon =
        hosted_on("aarch64") && target_has("FEATURE", "neon") && target_has("ENDIAN", "little");
    [("avx2_kernel", avx2), ("avx512_kernel", avx512), ("neon_kernel", neon)]
}

fn rustc_minor_version() -> Option<u32> {
    let output = Command::new(env::var_os("RUSTC")?).arg("--version").output().ok()?;
    String::from_utf8(output.stdout).ok()?.split('.').nth(1)?.parse().ok()
}

/// cbindgen sorts a header by kind of item, which would put a hundred constants before the first
/// function. So it writes each module of `src/ffi` as a section of its own.
#[cfg(feature = "header")]
mod header {
    use std::{env, fs, path::Path};

    pub fn write() {
        println!("cargo::rerun-if-changed=src/ffi");
        println!("cargo::rerun-if-changed=cbindgen.toml");
        let mut config = cbindgen::Config::from_file("cbindgen.toml").expect("it is valid");
        let [top, macros, bottom] =
            [&mut config.header, &mut config.after_includes, &mut config.trailer]
                .map(|text| text.take().unwrap_or_default());
        let (parts, sections): (String, Vec<_>) = sections(&config).into_iter().unzip();
        let top = top.replace("@PARTS@", &parts);
        let text = [top, macros, sections.join("\n"), version(), bottom].join("\n");
        let header = Path::new(&variable("OUT_DIR")).join("crseq.h");
        fs::write(&header, text).expect("OUT_DIR is writable");
        println!("cargo::rustc-env=CRSEQ_GENERATED_HEADER={}", header.display());
    }

    fn variable(name: &str) -> String {
        env::var(name).expect("cargo sets it")
    }

    /// Each with its line in the list of parts.
    fn sections(config: &cbindgen::Config) -> Vec<(String, String)> {
        let modules = fs::read_to_string("src/ffi/mod.rs").expect("it is readable");
        let sections = modules.lines().zip(modules.lines().skip(1)).filter_map(|(above, line)| {
            let path = format!("src/ffi/{}.rs", line.strip_prefix("mod ")?.strip_suffix(';')?);
            let source = fs::read_to_string(&path).ok()?;
            let title = source.lines().next()?.strip_prefix("//! ")?.trim_end_matches('.');
            let items = items(config, &path)?;
            let banner = format!("/* {:=<94} */", format!("==== {title} "));
            let section = if above == r#"#[cfg(feature = "std")]"# {
                format!("{banner}\n#if defined(CRSEQ_HOSTED)\n\n{items}\n\n#endif\n")
            } else {
                format!("{banner}\n\n{items}\n")
            };
            Some((format!(" *     {title}\n"), section))
        });
        sections.collect()
    }

    /// The declarations of one file, if it has any.
    fn items(config: &cbindgen::Config, path: &str) -> Option<String> {
        let mut text = Vec::new();
        match cbindgen::Builder::new().with_config(config.clone()).with_src(path).generate() {
            Ok(bindings) => bindings.write(&mut text),
            // A syntax error lands here, and rustc explains it better.
            Err(error) => println!("cargo::warning=cbindgen failed: {error}"),
        }
        let text = String::from_utf8_lossy(&text);
        // It spells a type with `struct` only in the file that defines it.
        let text = text
            .replace("struct crseq_", "crseq_")
            .replace("typedef crseq_", "typedef struct crseq_");
        let items: Vec<_> = text.trim().split("\n\n").map(with_short_comment).collect();
        Some(items.join("\n\n")).filter(|items| !items.is_empty())
    }

    /// Puts a comment of one line on one line.
    fn with_short_comment(item: &str) -> String {
        let parts = item.strip_prefix("/**\n * ").and_then(|rest| rest.split_once("\n */"));
        match parts.filter(|(comment, _)| !comment.contains('\n') && comment.len() <= 93) {
            Some((comment, declaration)) => format!("/** {comment} */{declaration}"),
            None => item.into(),
        }
    }

    fn version() -> String {
        let mut text =
            "/** The version of this header. `crseq_version` gives the library's. */\n".to_owned();
        for part in ["MAJOR", "MINOR", "PATCH"] {
            let number = variable(&format!("CARGO_PKG_VERSION_{part}"));
            text += &format!("#define CRSEQ_VERSION_{part} {number}\n");
        }
        text + &format!("#define CRSEQ_VERSION_STRING \"{}\"\n", variable("CARGO_PKG_VERSION"))
    }
}
