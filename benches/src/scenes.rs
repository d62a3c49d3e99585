//! From the command line to scene files.

use std::path::{Path, PathBuf};

use anyhow::Result;
use plyfold_demos::{CATALOG, Demo, Entry, Stretch};
use plyfold_lab::{CORPUS, Generator, Setup, Subject, scene_files};
use plyfold_scene::{Capture, Scene};

use crate::animations::{Movement, swarm};

const ANIMATED_SWARM: &str = "animated-swarm";
const WHOLE_CORPUS: &str = "corpus";
const DEMO_FRAMES: usize = 60;
/// A scene of this name is called after its folder, whose other files are not scenes.
const ONLY_SCENE: &str = "scene.json";

/// A scene to play.
pub struct SceneFile {
    /// No other has it.
    pub name: String,
    /// Its file.
    pub path: PathBuf,
}

/// Every file is read once here, so that a bad one is found before the long wait. Demos and
/// scenes of the corpus are saved in `captures`.
pub fn gather(arguments: &[PathBuf], captures: &Path) -> Result<Vec<SceneFile>> {
    let mut paths = Vec::new();
    for argument in arguments {
        let name = argument.to_str().filter(|_| !argument.exists());
        if argument.is_dir() {
            paths.extend(scene_files(argument)?);
        } else if let Some(demo) = name.and_then(Entry::find) {
            paths.extend(capture(demo, captures)?);
        } else if let Some(generator) = name.and_then(Generator::find) {
            paths.push(generate(generator, captures)?);
        } else if name == Some(WHOLE_CORPUS) {
            for generator in CORPUS {
                paths.push(generate(generator, captures)?);
            }
        } else if name == Some(ANIMATED_SWARM) {
            let path = captures.join(ANIMATED_SWARM).with_extension("json");
            std::fs::create_dir_all(captures)?;
            std::fs::write(&path, swarm(Movement::MovesAndTurns, DEMO_FRAMES))?;
            paths.push(path);
        } else {
            paths.push(argument.clone());
        }
    }
    if arguments.is_empty() {
        for demo in CATALOG {
            paths.extend(capture(demo, captures)?);
        }
    }
    let mut scenes = Vec::<SceneFile>::new();
    for path in paths {
        Scene::load(&path)?;
        let stem = stem(&std::path::absolute(&path)?);
        let mut names = [stem.clone()]
            .into_iter()
            .chain((2..).map(|number| format!("{stem} {number}")));
        let name = names
            .find(|name| scenes.iter().all(|scene| scene.name != *name))
            .unwrap_or_default();
        scenes.push(SceneFile { name, path });
    }
    Ok(scenes)
}

fn stem(path: &Path) -> String {
    let stem = if path.ends_with(ONLY_SCENE) {
        path.parent().and_then(Path::file_name)
    } else {
        path.file_stem()
    };
    stem.unwrap_or_default().to_string_lossy().into_owned()
}

fn generate(generator: &'static Generator, folder: &Path) -> Result<PathBuf> {
    let path = folder.join(generator.name).with_extension("json");
    Subject::from_corpus(generator, Setup::default())?.save(&path, Generator::LAST_FRAME)?;
    Ok(path)
}

/// A file for each stretch of a demo, or one for its beginning if it has none.
fn capture(entry: &'static Entry, folder: &Path) -> Result<Vec<PathBuf>> {
    let file = |name: &str| folder.join(name).with_extension("json");
    if entry.stretches.is_empty() {
        return Ok(vec![capture_from(entry, 0.0, file(entry.name))?]);
    }
    let of_stretch = |stretch: &Stretch| {
        let name = format!("{}-{}", entry.name, stretch.name);
        capture_from(entry, stretch.start, file(&name))
    };
    entry.stretches.iter().map(of_stretch).collect()
}

fn capture_from(entry: &'static Entry, start: f64, path: PathBuf) -> Result<PathBuf> {
    let (mut demo, mut capture) = (
        Demo::new(entry, Demo::USUAL_SIZE, 1.0)?,
        Capture::new(&path, Demo::USUAL_SIZE),
    );
    demo.advance(start)?;
    for _ in 0..=DEMO_FRAMES {
        capture.record(demo.tree())?;
        demo.advance(Demo::FRAME_SECONDS)?;
    }
    capture.save()?;
    Ok(path)
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn folders_are_searched_in_order_and_no_two_scenes_share_a_name() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        ["a", "empty"]
            .iter()
            .for_each(|name| fs::create_dir(path(name)).unwrap());
        fs::write(path("a/expect.json"), "[]").unwrap();
        for name in ["b.json", "a.json", "a/scene.json"] {
            fs::write(path(name), r#"{"version": 1, "size": [8, 8]}"#).unwrap();
        }
        let scenes = gather(&[folder.path().into()], folder.path()).unwrap();
        assert_eq!(
            scenes.iter().map(|scene| &scene.name).collect::<Vec<_>>(),
            ["a", "a 2", "b"]
        );
        let refusal = gather(&[path("empty")], folder.path()).err().unwrap();
        assert!(refusal.to_string().ends_with("holds no scene file"));
    }
}
