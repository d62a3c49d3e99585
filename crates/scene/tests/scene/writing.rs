//! Files are written whole, and in the right place.

use plyfold_scene::write_file;

use crate::Folder;

#[test]
fn a_failed_write_leaves_nothing_behind() {
    let folder = Folder::new();
    let names = || folder.0.path().read_dir().unwrap().count();
    let before = names();
    for name in ["art", "gone/out.png", &"long".repeat(100)] {
        assert!(
            write_file(folder.path(name), b"new")
                .unwrap_err()
                .to_string()
                .contains("cannot be written")
        );
    }
    write_file(folder.path("clip.y4m"), b"new").unwrap();
    assert_eq!(
        (names(), std::fs::read(folder.path("clip.y4m")).unwrap()),
        (before, b"new".to_vec())
    );
}

#[cfg(unix)]
#[test]
fn a_link_stays_a_link_whether_or_not_its_file_exists() {
    let folder = Folder::new();
    for (link, target) in [
        ("old", "clip.y4m"),
        ("new", "art/new.png"),
        ("circle", "circle"),
    ] {
        std::os::unix::fs::symlink(target, folder.path(link)).unwrap();
        let written = write_file(folder.path(link), b"new");
        assert_eq!(written.is_ok(), link != "circle");
        assert_eq!(
            std::fs::read(folder.path(target)).ok(),
            written.ok().map(|()| b"new".to_vec())
        );
        assert!(folder.path(link).is_symlink());
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_that_is_open_as_a_stream_keeps_what_it_had() {
    use std::os::fd::AsRawFd;
    let folder = Folder::new();
    folder.write("log", b"old, ");
    let log = std::fs::File::options()
        .append(true)
        .open(folder.path("log"))
        .unwrap();
    write_file(format!("/dev/fd/{}", log.as_raw_fd()), b"new").unwrap();
    assert_eq!(std::fs::read(folder.path("log")).unwrap(), b"old, new");
}
