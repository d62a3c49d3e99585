//! From names and paths to subjects.
//!
//! A file wins over a name, and a name over a folder: `./hard` is the folder, and `hard` the group.

use std::path::{Path, PathBuf};

use plyfold_demos::{CATALOG, Entry};

use crate::corpus::{CORPUS, Generator};
use crate::error::{Error, Result};
use crate::setup::Setup;
use crate::subject::Subject;

/// The names that stand for several subjects.
pub(crate) const GROUPS: [&str; 4] = ["everyday", "hard", "corpus", "demos"];
/// A folder that holds a scene of this name holds no other.
const ONLY_SCENE: &str = "scene.json";
/// How alike, from 0 to 1, a name must be to be offered in place of an unknown one.
const ALIKE: f64 = 0.6;

/// A subject that needs no file.
#[derive(Clone, Copy)]
enum BuiltIn {
    Demo(&'static Entry),
    Corpus(&'static Generator),
}

impl BuiltIn {
    fn all() -> impl Iterator<Item = Self> {
        let demos = CATALOG.iter().map(Self::Demo);
        demos.chain(CORPUS.iter().map(Self::Corpus))
    }

    fn name(self) -> &'static str {
        match self {
            Self::Demo(entry) => entry.name,
            Self::Corpus(generator) => generator.name,
        }
    }

    fn is_in(self, group: &str) -> bool {
        match self {
            Self::Demo(_) => group == "demos",
            Self::Corpus(generator) => group == "corpus" || group == generator.group.name(),
        }
    }

    fn open(self, setup: Setup) -> Result<Subject> {
        match self {
            Self::Demo(entry) => Subject::from_demo(entry, setup),
            Self::Corpus(generator) => Subject::from_corpus(generator, setup),
        }
    }
}

impl Subject {
    /// Opens a scene file, or else the demo or the scene of the corpus that has this name.
    pub fn open(name_or_path: impl AsRef<Path>, setup: Setup) -> Result<Self> {
        let path = name_or_path.as_ref();
        let name = as_name(path);
        match BuiltIn::all().find(|built_in| built_in.name() == name) {
            Some(built_in) if !path.is_file() => built_in.open(setup),
            _ if is_bare_word(path) && !path.exists() => Err(Error::UnknownName {
                name: path.to_string_lossy().into_owned(),
                advice: advice(&name),
            }),
            _ => Self::from_file(path, setup),
        }
    }

    /// As [`open`](Self::open), for several. Each may also be a folder of [scene
    /// files](scene_files), or a group: `everyday`, `hard`, `corpus` for both, or `demos`.
    pub fn gather(
        names_or_paths: impl IntoIterator<Item: AsRef<Path>>,
        setup: Setup,
    ) -> Result<Vec<Self>> {
        let mut subjects = Vec::new();
        for path in names_or_paths {
            let path = path.as_ref();
            let name = as_name(path);
            let named: Vec<_> = BuiltIn::all()
                .filter(|built_in| built_in.name() == name || built_in.is_in(&name))
                .collect();
            if !named.is_empty() && !path.is_file() {
                for built_in in named {
                    subjects.push(built_in.open(setup)?);
                }
            } else if path.is_dir() {
                for file in scene_files(path)? {
                    subjects.push(Self::from_file(file, setup)?);
                }
            } else {
                subjects.push(Self::open(path, setup)?);
            }
        }
        Ok(subjects)
    }
}

fn as_name(path: &Path) -> String {
    path.to_string_lossy().to_ascii_lowercase()
}

/// Whether it looks more like a name than like a file.
fn is_bare_word(path: &Path) -> bool {
    path.extension().is_none() && path.components().count() == 1
}

fn advice(name: &str) -> String {
    let list = |group: &str| {
        let members = BuiltIn::all().filter(|built_in| built_in.is_in(group));
        members.map(BuiltIn::name).collect::<Vec<_>>().join(", ")
    };
    if GROUPS.contains(&name) {
        return format!("it is a group, so name one of {}", list(name));
    }
    let likeness = |known: &str| strsim::normalized_damerau_levenshtein(name, known);
    let guess = BuiltIn::all()
        .map(BuiltIn::name)
        .chain(GROUPS)
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
        .filter(|known| likeness(known) >= ALIKE)
        .map(|known| format!("the nearest name is `{known}`; "))
        .unwrap_or_default();
    format!(
        "{guess}the demos are {}; `plyfold corpus` lists the corpus",
        list("demos")
    )
}

/// The `.json` files in a folder and below it, by name. Of a folder that has a `scene.json`, only
/// that counts. If there is none, the `.svg` files. It is an error to find neither.
pub fn scene_files(folder: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
    let (folder, mut found) = (folder.as_ref(), Vec::new());
    search(folder, "json", &mut found)?;
    if found.is_empty() {
        search(folder, "svg", &mut found)?;
    }
    if found.is_empty() {
        return Err(Error::EmptyFolder(folder.to_owned()));
    }
    Ok(found)
}

fn search(folder: &Path, extension: &str, found: &mut Vec<PathBuf>) -> Result {
    if folder.join(ONLY_SCENE).is_file() {
        found.push(folder.join(ONLY_SCENE));
        return Ok(());
    }
    let unreadable = |source| Error::Folder {
        path: folder.to_owned(),
        source,
    };
    let mut entries: Vec<_> = folder
        .read_dir()
        .and_then(Iterator::collect)
        .map_err(unreadable)?;
    entries.sort_by_key(std::fs::DirEntry::file_name);
    for entry in entries {
        let path = entry.path();
        // A link to a folder is not followed, as it could lead in a circle.
        if entry.file_type().map_err(unreadable)?.is_dir() {
            search(&path, extension, found)?;
        } else if path.extension().is_some_and(|own| own == extension) {
            found.push(path);
        }
    }
    Ok(())
}
