use super::*;

/// On Linux the tests of the whole command never reach the named temporary file.
#[test]
fn a_named_temporary_replaces_the_target_only_on_commit() {
    let folder = tempfile::tempdir().unwrap();
    let target = folder.path().join("pattern.bin");
    fs::write(&target, "old").unwrap();
    for (commits, contents) in [(false, "old"), (true, "new")] {
        let mut output = Output::create_named(target.clone()).unwrap();
        output.write_all(b"new").unwrap();
        assert_eq!(fs::read_to_string(&target).unwrap(), "old");
        Output::commit(Some(output).filter(|_| commits)).unwrap();
        assert_eq!(fs::read_to_string(&target).unwrap(), contents);
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
