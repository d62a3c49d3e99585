//! Shows a local HTML file in a window, or saves it as a picture or a scene.

mod window;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use anyrender::ImageRenderer;
use clap::Parser;
use plyfold::{AlphaMode, PixelSize};
use plyfold_anyrender::{Canvas, PlyfoldImageRenderer};
use plyfold_html::{Page, parse_size};
use plyfold_scene::{Capture, Picture};

/// Shows a local HTML file with Blitz and plyfold. The wheel, the arrows, Page Up, Page Down, Space,
/// Home and End scroll it; C saves what shows as a scene, and Esc closes it.
#[derive(Parser)]
struct Arguments {
    /// An HTML file
    file: PathBuf,
    /// The window or the picture, in device pixels
    #[arg(long, value_name = "WIDTHxHEIGHT", default_value = "1280x800", value_parser = parse_size)]
    size: PixelSize,
    /// Device pixels to a CSS pixel [default: the screen's, or 1 without a window]
    #[arg(long, value_name = "N", value_parser = parse_scale)]
    scale: Option<f64>,
    /// Start this many CSS pixels down
    #[arg(long, value_name = "N", default_value_t = 0)]
    scroll: u32,
    /// Save a PNG, and open no window
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Save a scene file, and open no window
    #[arg(long, value_name = "FILE")]
    capture: Option<PathBuf>,
    /// How many frames the scene has. Each after the first scrolls by 20 CSS pixels
    #[arg(long, value_name = "N", default_value_t = 1, requires = "capture", value_parser = clap::value_parser!(u16).range(1..))]
    frames: u16,
}

fn main() -> ExitCode {
    match run(&Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(arguments: &Arguments) -> Result<()> {
    let mut page = Page::open(
        &arguments.file,
        arguments.size,
        arguments.scale.unwrap_or(1.0),
    )?;
    page.scroll_by(0.0, arguments.scroll.into());
    page.update(0.0);
    if let Some(path) = &arguments.output {
        save_picture(&mut page, path)?;
    }
    if let Some(path) = &arguments.capture {
        save_scene(&mut page, path, arguments.frames)?;
    }
    if arguments.output.is_none() && arguments.capture.is_none() {
        window::show(page, &arguments.file, arguments.scale)?;
    }
    Ok(())
}

fn save_picture(page: &mut Page, path: &Path) -> Result<()> {
    let mut renderer = PlyfoldImageRenderer::new(page.size().width, page.size().height);
    renderer.canvas_mut().set_background(peniko::Color::WHITE);
    let mut pixels = Vec::new();
    renderer.render_to_vec(|scene| page.paint(scene), &mut pixels);
    if let Some(error) = renderer.take_error() {
        return Err(error.into());
    }
    print_warnings(renderer.canvas());
    Ok(Picture::new(page.size(), pixels, AlphaMode::Premultiplied)?.write_png(path)?)
}

fn save_scene(page: &mut Page, path: &Path, frames: u16) -> Result<()> {
    let mut canvas = Canvas::new();
    canvas.set_background(peniko::Color::WHITE);
    let mut capture = Capture::new(path, page.size());
    for frame in 1..=frames {
        canvas.paint(|scene| page.paint(scene))?;
        capture.record(canvas.tree())?;
        page.scroll_by(0.0, 20.0);
        page.update(f64::from(frame) / 60.0);
    }
    print_warnings(&canvas);
    Ok(capture.save()?)
}

fn print_warnings(canvas: &Canvas) {
    for warning in canvas.warnings() {
        eprintln!("warning: {warning}");
    }
}

fn parse_scale(text: &str) -> Result<f64, &'static str> {
    let scale = text
        .parse()
        .ok()
        .filter(|scale| (0.1..=16.0).contains(scale));
    scale.ok_or("expected a number from 0.1 to 16")
}
