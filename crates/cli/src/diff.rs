//! `plyfold diff`: compares two pictures.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use plyfold::AlphaMode;
use plyfold_scene::Picture;

use crate::outputs;

#[derive(clap::Args)]
#[command(
    after_help = "Exits with 0 if the pictures agree, 1 if they differ, and 2 if they cannot be compared."
)]
pub(crate) struct Diff {
    /// An image file
    a: PathBuf,
    /// Another
    b: PathBuf,
    /// Write A in pale grey, with the pixels that differ in red
    #[arg(short, long, value_name = "DIFF.png")]
    output: Option<PathBuf>,
    /// How far a channel may be off, from 0 to 255, in a pixel that counts as the same
    #[arg(short, long, value_name = "N", default_value_t = 0)]
    tolerance: u8,
    /// How many pixels may differ in pictures that agree
    #[arg(long, value_name = "N", default_value_t = 0)]
    max_pixels: usize,
}

impl Diff {
    /// Whether the pictures agree.
    pub(crate) fn run(self) -> Result<bool> {
        outputs::check(&self.output, [&self.a, &self.b])?;
        let (a, b) = (Picture::read(&self.a)?, Picture::read(&self.b)?);
        let (verdict, agree) = if a.size() == b.size() {
            self.compare(&a, &b)?
        } else {
            let [a, b] =
                [a.size(), b.size()].map(|size| format!("{} × {}", size.width, size.height));
            (format!("the sizes differ: {a} and {b}"), false)
        };
        // The status is the answer, even if nobody reads this.
        _ = writeln!(std::io::stdout(), "{verdict}");
        Ok(agree)
    }

    fn compare(&self, a: &Picture, b: &Picture) -> Result<(String, bool)> {
        let distances: Vec<u8> = a
            .pixels()
            .iter()
            .zip(b.pixels())
            .map(|(&a, &b)| distance(a, b))
            .collect();
        if let Some(path) = &self.output {
            let marked = a
                .pixels()
                .iter()
                .zip(&distances)
                .flat_map(|(&pixel, &distance)| self.marked(pixel, distance));
            outputs::write_png(
                &Picture::new(a.size(), marked.collect(), AlphaMode::Straight)?,
                path,
            )?;
        }
        let differing = distances
            .iter()
            .filter(|&&distance| distance > self.tolerance)
            .count();
        let mut verdict = format!(
            "{differing} of {} pixels differ by more than {}",
            distances.len(),
            self.tolerance
        );
        let largest = distances.iter().copied().max().unwrap_or(0);
        if let Some(index) = distances
            .iter()
            .position(|&distance| distance == largest)
            .filter(|_| largest > 0)
        {
            let width = a.size().width as usize;
            verdict += &format!(
                "; the largest difference is {largest}, at ({}, {})",
                index % width,
                index / width
            );
        }
        Ok((verdict, differing <= self.max_pixels))
    }

    fn marked(&self, pixel: [u8; 4], distance: u8) -> [u8; 4] {
        if distance > self.tolerance {
            let paleness = (255 - distance) / 3;
            return [255, paleness, paleness, 255];
        }
        let [r, g, b, a] = premultiplied(pixel);
        let grey = 255 - (a - (r / 4 + g / 2 + b / 4)) / 4;
        [grey, grey, grey, 255]
    }
}

/// Premultiplied, so that a colour counts as much as it shows.
fn distance(a: [u8; 4], b: [u8; 4]) -> u8 {
    premultiplied(a)
        .into_iter()
        .zip(premultiplied(b))
        .fold(0, |largest, (a, b)| largest.max(a.abs_diff(b)))
}

fn premultiplied([r, g, b, a]: [u8; 4]) -> [u8; 4] {
    [r, g, b, 255].map(|channel| ((u16::from(channel) * u16::from(a) + 127) / 255) as u8)
}
