//! The file system, or files in memory that stand for it. A browser has only those.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::io;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

thread_local! {
    static MOUNTED: RefCell<Option<Rc<MemoryFiles>>> = const { RefCell::new(None) };
}

/// Files in memory, such as those that a user has dropped on a page.
///
/// ```
/// # use plyfold_files as plyfold_scene;
/// let mut files = plyfold_scene::MemoryFiles::new();
/// files.insert("art/note.txt", b"hello".to_vec());
/// assert_eq!(files.mounted(|| plyfold_scene::read_file("art/note.txt"))?, b"hello");
/// # Ok::<(), plyfold_scene::FileError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct MemoryFiles(BTreeMap<PathBuf, Rc<[u8]>>);

impl MemoryFiles {
    /// No files.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file. A path that leads to none finds the only file of its name, if there is one, since
    /// files that are picked one by one come without their folders.
    pub fn insert(&mut self, path: impl AsRef<Path>, bytes: Vec<u8>) {
        self.0.insert(plain(path.as_ref()), bytes.into());
    }

    /// Their paths, in order.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.0.keys().map(PathBuf::as_path)
    }

    /// Runs `read`, during which this thread's scenes, drawings and images come from these files and
    /// no others.
    pub fn mounted<T>(&self, read: impl FnOnce() -> T) -> T {
        struct Unmount(Option<Rc<MemoryFiles>>);
        impl Drop for Unmount {
            fn drop(&mut self) {
                MOUNTED.set(self.0.take());
            }
        }
        let _unmount = Unmount(MOUNTED.replace(Some(Rc::new(self.clone()))));
        read()
    }

    fn find(&self, path: &Path) -> io::Result<(&PathBuf, &Rc<[u8]>)> {
        let only_of_its_name = || {
            let mut named = self
                .0
                .iter()
                .filter(|(own, _)| own.file_name() == path.file_name());
            named.next().filter(|_| named.next().is_none())
        };
        let found = self.0.get_key_value(&plain(path)).or_else(only_of_its_name);
        found.ok_or_else(|| {
            io::Error::new(
                io::ErrorKind::NotFound,
                "it is not among the files that were given",
            )
        })
    }
}

fn mounted() -> Option<Rc<MemoryFiles>> {
    MOUNTED.with_borrow(Option::clone)
}

/// Without `.`, `..` and a root.
fn plain(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for component in path.components() {
        match component {
            Component::Normal(name) => plain.push(name),
            Component::ParentDir => _ = plain.pop(),
            Component::CurDir | Component::RootDir | Component::Prefix(_) => {}
        }
    }
    plain
}

/// What is known of a file before it is read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FileFacts {
    /// The same for every path that leads to it.
    pub canonical: PathBuf,
    /// In bytes.
    pub length: u64,
    /// Whether it is no folder, pipe or device. The last two might never end.
    pub is_regular: bool,
}

/// Looks a file up.
pub fn facts(path: &Path) -> io::Result<FileFacts> {
    if let Some(files) = mounted() {
        return files.find(path).map(|(path, bytes)| FileFacts {
            canonical: path.clone(),
            length: bytes.len() as u64,
            is_regular: true,
        });
    }
    let canonical = path.canonicalize()?;
    let metadata = canonical.metadata()?;
    Ok(FileFacts {
        canonical,
        length: metadata.len(),
        is_regular: metadata.is_file(),
    })
}

/// A file to read, and its length.
pub(crate) fn open(path: &Path) -> io::Result<(Box<dyn io::Read>, u64)> {
    if let Some(files) = mounted() {
        let (_, bytes) = files.find(path)?;
        return Ok((
            Box::new(io::Cursor::new(Rc::clone(bytes))),
            bytes.len() as u64,
        ));
    }
    let file = std::fs::File::open(path)?;
    let length = file.metadata()?.len();
    Ok((Box::new(file), length))
}

/// Whether it is a file or a folder.
pub(crate) fn exists(path: &Path) -> bool {
    match mounted() {
        Some(files) => files.paths().any(|own| own.starts_with(plain(path))),
        None => path.exists(),
    }
}

/// The names in a folder.
pub(crate) fn entries(folder: &Path) -> Vec<OsString> {
    if let Some(files) = mounted() {
        let folder = plain(folder);
        let inside = files
            .paths()
            .filter_map(|path| path.strip_prefix(&folder).ok()?.iter().next());
        return inside
            .map(OsString::from)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect();
    }
    // The folder of a bare name is the empty path, which cannot be listed.
    let listing = Path::new(".").join(folder).read_dir().into_iter().flatten();
    listing.flatten().map(|entry| entry.file_name()).collect()
}
