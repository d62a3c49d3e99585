//! Takes a small scene through the stages, and writes what each makes of it into
//! `docs/architecture.md`. `scripts/draw-walkthrough` runs it.
//!
//! It also shows how to drive the stages by hand. Only the picture at its end needs a GPU.

mod drawing;
mod scene;
mod tables;

use anyhow::Result;
use plyfold::{Compositor, Forest, Options};
use plyfold_batch::{BatchOptions, Batcher};
use plyfold_benches::manual;
use plyfold_cull::{CullOptions, Culler};
use plyfold_model::Model;

use crate::scene::{OUTPUT, Scene};

const PAGE: &str = "architecture.md";
const DRAWING: &str = "images/walkthrough.svg";

struct Walkthrough {
    /// Each with the name of its place in the page.
    tables: Vec<(&'static str, String)>,
    drawing: String,
}

fn walk_through() -> Result<Walkthrough> {
    let mut scene = Scene::new()?;
    let mut model = Model::new();
    let mut culler = Culler::new(CullOptions::default());
    let mut batcher = Batcher::new(BatchOptions::default());
    batcher.set_explain(true);

    model.commit(&Forest::new(&scene.tree));
    let visible = culler.cull_model(&model, OUTPUT);
    let plan = batcher.plan_visible(visible)?;
    let drawing = drawing::pieces_and_quads(&scene, visible, plan);
    let mut tables = vec![
        ("model", tables::model(&scene, &model)),
        ("visible", tables::visible(&scene, visible)),
        ("plan", tables::plan(plan)),
    ];

    scene.scroll_text(4.0)?;
    model.commit(&Forest::new(&scene.tree));
    let visible = culler.cull_model(&model, OUTPUT);
    tables.push(("next visible", tables::visible(&scene, visible)));
    tables.push(("next plan", tables::plan(batcher.plan_visible(visible)?)));
    Ok(Walkthrough { tables, drawing })
}

fn main() -> Result<()> {
    let Walkthrough { tables, drawing } = walk_through()?;
    for (name, table) in tables {
        manual::update_page(PAGE, name, &table)?;
    }
    plyfold_scene::write_file(manual::file(DRAWING), drawing.as_bytes())?;

    let mut compositor = Compositor::new(Options::default())?;
    compositor.render(&Scene::new()?.tree, OUTPUT)?;
    let (path, pixels) = (
        manual::file("images/walkthrough.png"),
        compositor.read_pixels()?,
    );
    let format = image::ColorType::Rgba8;
    Ok(image::save_buffer(
        path,
        &pixels,
        OUTPUT.width,
        OUTPUT.height,
        format,
    )?)
}

#[test]
fn the_manual_shows_what_the_stages_make() {
    let read = |name| {
        std::fs::read_to_string(manual::file(name))
            .unwrap()
            .replace('\r', "")
    };
    let Walkthrough { tables, drawing } = walk_through().unwrap();
    let advice = "is outdated: run scripts/draw-walkthrough, and read the text around it";
    for (name, table) in tables {
        assert!(read(PAGE).contains(table.trim()), "the {name} {advice}");
    }
    assert!(read(DRAWING) == drawing, "the drawing {advice}");
}
