//! A video player, and the same film filtered and tiled beside it.

use plyfold::{
    BoxContent, Color, Filter, Image, ImageContent, ImageId, Layer, LayerId, Point, Rect,
    RoundedRect, rect,
};

use super::caption;
use crate::art::{progress, shadow, studio, white};
use crate::demo::{Gesture, Scene};
use crate::film::{FRAMES_A_SECOND, with_frame};
use crate::{Canvas, Face, Result, Style};

/// The seconds that the progress bar stands for.
const LENGTH: f64 = 60.0;
const TRACK: Rect = Rect::new(Point::new(268.0, 597.0), Point::new(732.0, 603.0));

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
        let film = canvas
            .tree
            .add_image(with_frame(self.shown, Image::from_video)?);

        let screen = RoundedRect::new(rect(40.0, 130.0, 928.0, 522.0), 18.0);
        let raised = BoxContent::new(screen, Color::TRANSPARENT).with_shadow(shadow(18.0, 200));
        canvas.add(stage, Layer::new(raised))?;
        canvas.rounded_image(stage, film, screen)?;
        let pill = RoundedRect::new(rect(200.0, 572.0, 608.0, 56.0), 28.0);
        let controls = canvas.glass(stage, pill, Color::rgba(16, 10, 40, 110))?;
        canvas.shape(controls, "M228 589 l19 11 l-19 11z", Color::WHITE)?;
        canvas.text(
            controls,
            784.0,
            605.0,
            Style::new(Face::Mono, 13.0, Color::WHITE).right_aligned(),
            "I420",
        )?;
        canvas.rounded_box(controls, TRACK, 3.0, white(80))?;
        self.handles = Some((film, canvas.add(controls, Layer::group())?));

        let area = rect(0.0, 0.0, 248.0, 140.0);
        let tiled = ImageContent::new(film, area).with_tile(area.size() / 3.0);
        let variants = [
            (
                "Grey, by a colour filter",
                Layer::image(film, area).with_filter(Filter::Grayscale(1.0)),
            ),
            (
                "Hues turned by 140°",
                Layer::image(film, area).with_filter(Filter::HueRotate(140.0)),
            ),
            ("Tiled", Layer::new(tiled)),
        ];
        for (row, (label, layer)) in (0..).zip(variants) {
            let slot = canvas.group(stage, 992.0, 130.0 + 179.0 * f64::from(row))?;
            canvas.add(slot, layer.with_clip(RoundedRect::new(area, 12.0)))?;
            canvas.text(
                slot,
                2.0,
                161.0,
                Style::new(Face::Sans, 14.0, white(200)),
                label,
            )?;
        }
        let title = canvas.group(stage, 0.0, 8.0)?;
        caption(
            canvas,
            title,
            "Video",
            "One upload of three planes, shown four times; the shader turns it into RGB",
        )
    }

    fn update(&mut self, canvas: &mut Canvas, time: f64) -> Result {
        let Some((film, bar)) = self.handles else {
            return Ok(());
        };
        let frame = ((time + self.sought) * FRAMES_A_SECOND).floor() as i64;
        if std::mem::replace(&mut self.shown, frame) != frame {
            with_frame(frame, |frame| canvas.tree.update_video(film, frame))?;
        }
        let played = (0.3 + frame as f64 / FRAMES_A_SECOND / LENGTH).rem_euclid(1.0);
        Ok(canvas.tree.set_content(bar, progress(TRACK, played))?)
    }

    fn react(&mut self, gesture: Gesture) {
        if let Gesture::Scroll(distance) = gesture {
            self.sought += distance / 60.0;
        }
    }
}
