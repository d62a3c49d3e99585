//! A film that is computed as it plays, and handed over as YCbCr planes.

use plyfold::{
    ChromaSiting, Color, ColorRange, Filter, Image, ImageContent, ImageId, Layer, LayerId, Plane, RoundedRect,
    TexelSize, Transform, VideoFormat, VideoFrame, rect,
};

use super::caption;
use crate::art::{ramp, studio, white};
use crate::demo::{Gesture, Scene};
use crate::{Canvas, Face, Result, Style};

const WIDTH: usize = 640;
const HEIGHT: usize = 360;
const FRAMES_A_SECOND: f64 = 30.0;
/// The seconds that the progress bar stands for.
const LENGTH: f64 = 60.0;
const COLORS: [u32; 9] = [0x120a3a, 0x3a1c8c, 0xb0339a, 0xff6a6a, 0xffc56e, 0xfff3d0, 0x5fe0d0, 0x1f6fc0, 0x120a3a];

#[derive(Default)]
pub(super) struct Video {
    /// The film and the progress bar.
    handles: Option<(ImageId, LayerId)>,
    shown: i64,
    sought: f64,
}

impl Scene for Video {
    fn build(&mut self, canvas: &mut Canvas) -> Result {
        studio(canvas, &[0x261a44, 0x120e24, 0x08070f])?;
        let stage = canvas.stage()?;
        let film = canvas.tree.add_image(with_frame(self.shown, Image::from_video)?);

        let screen = RoundedRect::new(rect(40.0, 130.0, 928.0, 522.0), 18.0);
        let raised = canvas.raised(stage, 18.0, 200)?;
        canvas.rounded_image(raised, film, screen)?;
        let controls = canvas.glass(
            stage,
            RoundedRect::new(rect(200.0, 572.0, 608.0, 56.0), 28.0),
            Color::rgba(16, 10, 40, 110),
        )?;
        canvas.shape(controls, "M228 589 l19 11 l-19 11z", Color::WHITE)?;
        canvas.text(controls, 784.0, 605.0, Style::new(Face::Mono, 13.0, Color::WHITE).right_aligned(), "I420")?;
        let (origin, track) = (canvas.group(controls, 268.0, 597.0)?, rect(0.0, 0.0, 464.0, 6.0));
        let groove = canvas.rounded(origin, track, 3.0, white(80))?;
        self.handles = Some((film, canvas.fill(groove, track, Color::WHITE)?));

        let area = rect(0.0, 0.0, 248.0, 140.0);
        let tiled = ImageContent::new(film, area).with_tile(area.size() / 3.0);
        let variants = [
            ("Grey, by a colour filter", Layer::image(film, area).with_filter(Filter::Grayscale(1.0))),
            ("Hues turned by 140°", Layer::image(film, area).with_filter(Filter::HueRotate(140.0))),
            ("Tiled", Layer::new(tiled)),
        ];
        for (row, (label, layer)) in (0..).zip(variants) {
            let slot = canvas.group(stage, 992.0, 130.0 + 179.0 * f64::from(row))?;
            canvas.add(slot, layer.with_clip(RoundedRect::new(area, 12.0)))?;
            canvas.text(slot, 2.0, 161.0, Style::new(Face::Sans, 14.0, white(200)), label)?;
        }
        let title = canvas.group(stage, 0.0, 8.0)?;
        caption(canvas, title, "Video", "One upload of three planes, shown four times; the shader turns it into RGB")
    }

    fn update(&mut self, canvas: &mut Canvas, time: f64) -> Result {
        let Some((film, progress)) = self.handles else { return Ok(()) };
        let frame = ((time + self.sought) * FRAMES_A_SECOND).floor() as i64;
        if std::mem::replace(&mut self.shown, frame) != frame {
            with_frame(frame, |frame| canvas.tree.update_video(film, frame))?;
        }
        let played = (0.3 + frame as f64 / FRAMES_A_SECOND / LENGTH).rem_euclid(1.0);
        Ok(canvas.tree.set_transform(progress, Transform::scale(played, 1.0))?)
    }

    fn react(&mut self, gesture: Gesture) {
        if let Gesture::Scroll(distance) = gesture {
            self.sought += distance / 60.0;
        }
    }
}

/// Computes a frame of flowing bands. The waves are sums of products of a row's term and a column's, so a pixel costs
/// no trigonometry.
fn with_frame<T>(frame: i64, take: impl FnOnce(&VideoFrame<'_>) -> T) -> T {
    let time = frame as f64 / FRAMES_A_SECOND;
    let palette: [[u8; 3]; 1024] = std::array::from_fn(|index| ycbcr(ramp(&COLORS, index as f64 / 1024.0)));
    let waves = |at: usize, speed: f64| {
        let at = at as f64 / HEIGHT as f64;
        [(2.3, 0.5), (4.1, -0.7), (7.3, 0.9)]
            .map(|(pitch, drift)| (at * pitch + time * drift * speed + pitch).sin() as f32)
    };
    let columns: Vec<_> = (0..WIDTH).map(|x| waves(x, 1.0)).collect();
    let (mut luma, mut blue, mut red) = (Vec::with_capacity(WIDTH * HEIGHT), Vec::new(), Vec::new());
    for y in 0..HEIGHT {
        let (row, slope) =
            (waves(y, -0.8), 8.0 + y as f32 / HEIGHT as f32 * 0.9 + (time * 0.05).rem_euclid(1.0) as f32);
        for (x, column) in columns.iter().enumerate() {
            let height = slope + 0.55 * column[0] * row[1] + 0.3 * column[1] * row[0] + 0.13 * column[2] * row[2];
            let [brightness, cb, cr] = palette[(height * 1024.0) as usize % 1024];
            luma.push(brightness);
            if (x | y) % 2 == 0 {
                blue.push(cb);
                red.push(cr);
            }
        }
    }
    let planes = [Plane::new(&luma), Plane::new(&blue), Plane::new(&red)];
    let frame = VideoFrame::new(TexelSize::new(WIDTH as u32, HEIGHT as u32), VideoFormat::I420, &planes);
    take(&frame.with_range(ColorRange::Full).with_siting(ChromaSiting::TopLeft))
}

/// BT.709, full range.
fn ycbcr(color: Color) -> [u8; 3] {
    let [r, g, b] = [color.r, color.g, color.b].map(f32::from);
    let luma = 0.2126 * r + 0.7152 * g + 0.0722 * b;
    [luma, 128.0 + (b - luma) / 1.8556, 128.0 + (r - luma) / 1.5748].map(|value| value.round() as u8)
}
