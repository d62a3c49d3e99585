//! Draws pages with plyfold and with Vello, and compares their pictures and their costs.

mod agreement;
mod back_ends;
#[path = "../../../../../benches/peers/src/vello/draw_counter.rs"]
mod draw_counter;
mod vello_on_gpu;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use anyrender::Scene;
use anyrender::recording::RenderCommand;
use clap::Parser;
use plyfold::PixelSize;
use plyfold_figures::{Table, median};
use plyfold_html::{Page, parse_size};

use crate::agreement::{Difference, SHAPE_LIMITS, TEXT_LIMITS};
use crate::back_ends::{BackEnd, Cost, NoBackEnd, Plyfold, VelloOnCpu, paint_over_white};
use crate::vello_on_gpu::VelloOnGpu;

const HOVER_FRAMES: usize = 20;
const SCROLL_FRAMES: usize = 40;
/// In CSS pixels. The page goes down for half of the frames, and then up.
const SCROLL_STEP: f64 = 24.0;
/// A minute passes between two frames, so that every transition has ended.
const FRAME_SECONDS: f64 = 60.0;

/// Draws HTML files with plyfold and with Vello, and compares their pictures and their costs. It fails
/// if the pictures differ.
#[derive(Parser)]
struct Arguments {
    /// HTML files
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// The viewport, in pixels
    #[arg(long, value_name = "WIDTHxHEIGHT", default_value = "1280x800", value_parser = parse_size)]
    size: PixelSize,
    /// How often each is measured. With 0, only the pictures are compared
    #[arg(long, value_name = "N", default_value_t = 5)]
    rounds: usize,
    /// Save the pictures of both in this folder
    #[arg(long, value_name = "FOLDER")]
    pictures: Option<PathBuf>,
}

#[derive(Clone, Copy)]
enum Act {
    First,
    Hover,
    Scroll,
}

const ACTS: [(Act, &str); 3] = [
    (Act::First, "first frame"),
    (Act::Hover, "hover"),
    (Act::Scroll, "scroll"),
];

/// A page, and what is done to it.
struct Script {
    name: String,
    page: Page,
    seconds: f64,
    /// Where the pointer changes the picture.
    hover: (f64, f64),
}

impl Script {
    fn open(file: &Path, size: PixelSize) -> Result<Self> {
        let mut script = Self {
            name: file
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned(),
            page: Page::open(file, size, 1.0)?,
            seconds: 0.0,
            hover: (0.0, 0.0),
        };
        script.hover = script
            .find_hover()
            .with_context(|| format!("nothing in {} answers to the pointer", file.display()))?;
        script.point_at(None);
        Ok(script)
    }

    /// The first such point, in rows from the middle of the viewport down and then from its top.
    fn find_hover(&mut self) -> Option<(f64, f64)> {
        let mut canvas = plyfold_anyrender::Canvas::new();
        canvas.paint(|scene| self.page.paint(scene)).ok()?;
        let (size, revision) = (self.page.size(), canvas.tree().revision());
        let rows = (size.height / 2..size.height)
            .chain(0..size.height / 2)
            .step_by(8);
        let mut points = rows.flat_map(|y| {
            (size.width / 4..size.width)
                .step_by(16)
                .map(move |x| (x.into(), y.into()))
        });
        points.find(|&point| {
            self.point_at(Some(point));
            canvas.paint(|scene| self.page.paint(scene)).is_ok()
                && canvas.tree().revision() != revision
        })
    }

    fn point_at(&mut self, point: Option<(f64, f64)>) {
        if self.page.point_at(point) {
            self.settle();
        }
    }

    /// One update starts the transitions, and the next ends them.
    fn settle(&mut self) {
        for _ in 0..2 {
            self.seconds += FRAME_SECONDS;
            self.page.update(self.seconds);
        }
    }

    /// Calls `frame` for each frame of an act, and leaves the page as it was.
    fn play(
        &mut self,
        act: Act,
        mut frame: impl FnMut(usize, &mut Page) -> Result<()>,
    ) -> Result<()> {
        match act {
            Act::First => frame(0, &mut self.page),
            Act::Hover => (0..HOVER_FRAMES).try_for_each(|index| {
                self.point_at((index % 2 == 0).then_some(self.hover));
                frame(index, &mut self.page)
            }),
            Act::Scroll => (0..SCROLL_FRAMES).try_for_each(|index| {
                let step = if index < SCROLL_FRAMES / 2 {
                    SCROLL_STEP
                } else {
                    -SCROLL_STEP
                };
                ensure!(
                    self.page.scroll_by(0.0, step),
                    "{} is too short to scroll",
                    self.name
                );
                self.settle();
                frame(index, &mut self.page)
            }),
        }
    }
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let mut pictures = Table::new([
        "Page",
        "Frame",
        "Wrong",
        "Off",
        "Wrong, without text",
        "Off, without text",
    ])
    .with_labels(2);
    let mut costs = Table::new([
        "Page",
        "Frame",
        "Back end",
        "CPU ms",
        "Draw calls",
        "Pixels drawn",
    ])
    .with_labels(3);
    let mut do_agree = true;
    draw_counter::install()?;
    for file in &arguments.files {
        let mut script = Script::open(file, arguments.size)?;
        do_agree &= compare_pictures(&mut script, arguments.pictures.as_deref(), &mut pictures)?;
        if arguments.rounds > 0 {
            measure(&mut script, arguments.rounds, &mut costs)?;
        }
    }
    println!("{}", pictures.to_markdown());
    if arguments.rounds > 0 {
        println!("{}", costs.to_markdown());
    }
    ensure!(
        do_agree,
        "the pictures differ by more than {TEXT_LIMITS}, or without text {SHAPE_LIMITS}"
    );
    Ok(())
}

/// Every frame is compared, and the worst of each act is listed.
fn compare_pictures(script: &mut Script, folder: Option<&Path>, table: &mut Table) -> Result<bool> {
    let size = script.page.size();
    let (mut ours, mut ours_without_text) = (Plyfold::new(size)?, Plyfold::new(size)?);
    let mut theirs = VelloOnCpu::new(size);
    let mut do_agree = true;
    for (act, act_name) in ACTS {
        let name = format!("{}-{act_name}", script.name).replace(' ', "-");
        let (mut whole, mut without_text) = (Difference::default(), Difference::default());
        script.play(act, |index, page| {
            let mut recording = Scene::new();
            paint_over_white(page, &mut recording);
            let pixels = [
                ours.replay(recording.clone())?,
                theirs.replay(recording.clone()),
            ];
            whole.worsen_to(Difference::between(&pixels[0], &pixels[1], size));
            if let Some(folder) = folder.filter(|_| index == 0) {
                agreement::save(folder, &name, pixels, size)?;
            }
            recording
                .commands
                .retain(|it| !matches!(it, RenderCommand::GlyphRun(_)));
            let pixels = [
                ours_without_text.replay(recording.clone())?,
                theirs.replay(recording),
            ];
            without_text.worsen_to(Difference::between(&pixels[0], &pixels[1], size));
            Ok(())
        })?;
        do_agree &=
            whole.is_within(TEXT_LIMITS, size) && without_text.is_within(SHAPE_LIMITS, size);
        let counts = [whole, without_text]
            .into_iter()
            .flat_map(|it| [it.wrong, it.off]);
        let labels = [script.name.clone(), act_name.to_owned()];
        table.push(
            labels
                .into_iter()
                .chain(counts.map(|count| count.to_string())),
        );
    }
    Ok(do_agree)
}

fn measure(script: &mut Script, rounds: usize, table: &mut Table) -> Result<()> {
    let size = script.page.size();
    let mut back_ends: [(&str, Box<dyn BackEnd>); 4] = [
        ("none", Box::new(NoBackEnd)),
        ("plyfold", Box::new(Plyfold::new(size)?)),
        ("Vello GPU", Box::new(VelloOnGpu::new(size)?)),
        ("Vello CPU", Box::new(VelloOnCpu::new(size))),
    ];
    // For each act and back end, the mean frame of each round. One more comes first, and compiles shaders.
    let mut means: [[Vec<Cost>; 4]; 3] = Default::default();
    for round in 0..=rounds {
        for (column, (_, back_end)) in back_ends.iter_mut().enumerate() {
            back_end.forget();
            for (row, (act, _)) in ACTS.into_iter().enumerate() {
                let mut frames = Vec::new();
                script.play(act, |_, page| {
                    back_end.draw(page).map(|cost| frames.push(cost))
                })?;
                means[row][column].extend((round > 0).then(|| Cost::mean(&frames)));
            }
        }
    }
    for ((_, act_name), row) in ACTS.into_iter().zip(means) {
        for ((name, _), rounds) in back_ends.iter().zip(row) {
            let cell = |figure: fn(&Cost) -> Option<f64>, digits: usize| {
                let middle = median(rounds.iter().filter_map(figure));
                middle.map_or("–".to_owned(), |it| format!("{it:.digits$}"))
            };
            let figures = [
                cell(|it| Some(it.cpu_ms), 2),
                cell(|it| it.draw_calls, 1),
                cell(|it| it.pixels, 0),
            ];
            let labels = [script.name.as_str(), act_name, name];
            table.push(labels.into_iter().chain(figures.iter().map(String::as_str)));
        }
    }
    Ok(())
}
