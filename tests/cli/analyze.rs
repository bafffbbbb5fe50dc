//! The measurements of `analyze`.

use std::fs::File;

use serde_json::json;

use crate::{Folder, assert_fields};

#[test]
fn it_confirms_the_papers_examples() {
    let folder = Folder::new();
    for (pattern, order, complexity) in [("5", 5, 31), ("7 --rule pcr4", 7, 121), ("9", 9, 511)] {
        let period = folder.run(&format!("generate {pattern}")).bytes();
        assert_fields(
            &folder.pipe(period, "analyze --json").json(0),
            json!({
                "bits": 1 << order, "order": order, "de_bruijn": true, "repeated_window": null,
                "cr": true, "linear_complexity": complexity, "ones": 1 << (order - 1),
            }),
        );
    }
}

#[test]
fn it_says_why_a_file_is_not_de_bruijn() {
    let folder = Folder::new();
    assert_eq!(
        folder.pipe("Run 1\n0 0 0 1 0 1 0 1\n", "analyze").text(),
        "read as            text
header             \"Run 1\"
reading            line 1, \"Run 1\", is taken for a header, not for data
bits               8
de Bruijn          no: the window 010 is at 2 and at 4
CR                 no
linear complexity  8
ones               3
zeros              5
running sum        -3 to 0
"
    );
    assert_eq!(
        folder.pipe("110100", "analyze --json").json(0),
        json!({
            "format": "text", "width": null, "header_lines": 0, "bits": 6, "order": null,
            "de_bruijn": false, "repeated_window": null, "cr": true, "linear_complexity": null,
            "ones": 3, "zeros": 3, "min_sum": 0, "max_sum": 2,
        })
    );
}

#[test]
fn a_file_past_the_limit_is_refused() {
    let folder = Folder::new();
    File::create(folder.path("sparse.bin")).unwrap().set_len((1 << 30) + 1).unwrap();
    folder.run("analyze sparse.bin").assert_refused("at most 2^");
    assert_fields(&folder.run("analyze sparse.bin --bits 1 --json").json(0), json!({ "zeros": 1 }));
}
