//! What each stage made of the scene, as Markdown.

use plyfold::PixelRect;
use plyfold_batch::{Plan, Span, Surface};
use plyfold_cull::{Item, Paint, Visible};
use plyfold_figures::Table;
use plyfold_model::{Model, Node};

use crate::scene::Scene;

fn place(rect: PixelRect) -> String {
    if rect.is_empty() {
        return "–".to_owned();
    }
    let (width, height) = rect.size().to_tuple();
    format!("{width} × {height} at ({}, {})", rect.min.x, rect.min.y)
}

pub(crate) fn model(scene: &Scene, model: &Model) -> String {
    let header = [
        "Record",
        "Bounds",
        "Opaque part",
        "Layers",
        "Chunk of its children",
    ];
    let mut table = Table::new(header);
    let root = model.root();
    for node in root
        .into_iter()
        .chain(root.into_iter().flat_map(Node::children))
    {
        let outer = node.outer();
        let chunk = (0..node.child_count() as u32).find_map(|place| node.chunk_at(place));
        let chunk = chunk.map(|it| it.ends.map(|end| scene.name(end)).join(" to "));
        table.push([
            scene.name(node.id).to_owned(),
            place(outer.bounds.round_out()),
            place(outer.opaque.round_in()),
            outer.layers.to_string(),
            chunk.unwrap_or("–".to_owned()),
        ]);
    }
    table.to_markdown()
}

pub(crate) fn visible(scene: &Scene, visible: &Visible) -> String {
    let is_word = |item: &Item| matches!(item.paint, Paint::Color) && scene.is_word(item.layer);
    let mut table = Table::new(["View", "Item", "Paint", "Pieces"]);
    for (number, view) in visible.views.iter().enumerate() {
        let items = &visible.items[view.items.clone()];
        for alike in items.chunk_by(|a, b| is_word(a) && is_word(b)) {
            let (name, pieces) = match alike {
                [item] => (scene.name(item.layer).to_owned(), pieces(visible, item)),
                words => {
                    let pieces: usize = words.iter().map(|word| word.pieces.len()).sum();
                    (format!("{} words", words.len()), format!("{pieces} in all"))
                }
            };
            let view = format!("{number}: {:?}", view.reason);
            table.push([view, name, paint(&alike[0]), pieces]);
        }
    }
    table.to_markdown()
}

fn paint(item: &Item) -> String {
    match &item.paint {
        Paint::View(shown) => format!("view {}, opacity {}", shown.index(), item.style.opacity),
        Paint::Chunk(chunk) => format!("chunk of {} sprites", chunk.sprites.quads.len()),
        Paint::Background => "background".to_owned(),
        _ => "colour".to_owned(),
    }
}

fn pieces(visible: &Visible, item: &Item) -> String {
    let pieces = visible.pieces_of(item).iter().map(|piece| {
        let kind = if piece.replaces { ", replaces" } else { "" };
        format!("{}{kind}", place(piece.pixels))
    });
    let listed = pieces.reduce(|all, next| format!("{all}; {next}"));
    listed.unwrap_or("none".to_owned())
}

pub(crate) fn plan(plan: &Plan) -> String {
    let header = [
        "Render pass",
        "Draw call",
        "Blend",
        "Instances",
        "Not from a run",
    ];
    let mut table = Table::new(header);
    for pass in &plan.render_passes {
        let target = match pass.surface {
            Surface::Output => "the output".to_owned(),
            Surface::Pool(pool) => format!("page {} of pool {pool:?}", pass.page),
        };
        let clear = if pass.clear.is_some() {
            ", cleared"
        } else {
            ""
        };
        for (number, draw) in pass.draws.clone().zip(&plan.draws[pass.draws.clone()]) {
            let new = plan.spans[draw.spans.clone()]
                .iter()
                .map(|span| match span {
                    Span::Fresh(range) => range.len(),
                    Span::Run { .. } => 0,
                });
            table.push([
                format!("{target}{clear}"),
                number.to_string(),
                format!("{:?}", draw.blend),
                draw.instances.len().to_string(),
                new.sum::<usize>().to_string(),
            ]);
        }
    }
    table.to_markdown()
}
