//! The modules of the library, and those of the command's reader, import in one direction.

use std::{collections::BTreeSet, fs, path::Path};

/// Each group may use only those before it.
const LAYERS: [&[&str]; 10] = [
    &["bits", "error", "memo"],
    &["polynomial"],
    &["params"],
    &["rule"],
    &["kernel"],
    &["engine", "format"],
    &["stream"],
    &["analysis", "checker", "generator"],
    &["parallel"],
    &["ffi"],
];

/// The module behind each name that the crate's root exports.
fn module_of(name: &str) -> &str {
    match name {
        "Error" => "error",
        "Rule" | "MAX_ORDER" | "join_from_index" => "params",
        "Period" => "engine",
        "Kernel" => "kernel",
        "Format" | "Sample" | "WordFormat" | "Integer" | "Number" => "format",
        "Generator" => "generator",
        "Checker" | "Verdict" | "error_rate_bound" => "checker",
        _ => name,
    }
}

fn code(path: &Path) -> String {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().map(|entry| code(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap_or_default();
    text.lines().filter(|line| !line.trim().starts_with("//")).collect()
}

/// The first name of each path that starts with `root`.
fn imports<'a>(code: &'a str, root: &str) -> BTreeSet<&'a str> {
    let mut names = BTreeSet::new();
    for path in code.split(root).skip(1) {
        let (mut starts, mut depth) = (vec![0], 0);
        for (index, symbol) in path.char_indices().take_while(|_| path.starts_with('{')) {
            depth += i32::from(symbol == '{') - i32::from(symbol == '}');
            match (depth, symbol) {
                (0, _) => break,
                (1, '{' | ',') => starts.push(index + 1),
                _ => {}
            }
        }
        let is_end = |symbol: char| !symbol.is_alphanumeric() && symbol != '_';
        names.extend(starts.iter().filter_map(|&start| path[start..].trim().split(is_end).next()));
    }
    names.into_iter().map(module_of).collect()
}

#[test]
fn each_module_uses_only_the_layers_below_it() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for (level, layer) in LAYERS.iter().enumerate() {
        for &module in *layer {
            let code = code(&source.join(module)) + &code(&source.join(format!("{module}.rs")));
            assert!(!code.is_empty(), "{module} is gone");
            let mut banned = LAYERS[level..].concat();
            if module == "kernel" {
                banned.extend(["polynomial", "params", "rule"]);
            }
            for used in imports(&code, "crate::") {
                assert!(used == module || !banned.contains(&used), "{module} uses {used}");
            }
        }
    }
    let sample = "use crate::{Rule, bits::{self, stream}, engine}; crate::ffi::x";
    assert_eq!(imports(sample, "crate::"), BTreeSet::from(["", "params", "bits", "engine", "ffi"]));
}

#[test]
fn the_files_of_a_table_or_a_dump_use_only_those_before_them() {
    let containers = Path::new(env!("CARGO_MANIFEST_DIR")).join("cli/reader/src/container");
    let table = "cells settings shape header body stream survey digits notation numbers rows";
    for (folder, files) in [("table", table), ("vcd", "words header values signals")] {
        let (folder, files) = (containers.join(folder), Vec::from_iter(files.split(' ')));
        assert_eq!(fs::read_dir(&folder).unwrap().count(), files.len() + 1);
        for (level, file) in files.iter().enumerate() {
            for used in imports(&code(&folder.join(format!("{file}.rs"))), "super::") {
                assert!(used.is_empty() || files[..level].contains(&used), "{file} uses {used}");
            }
        }
    }
}
