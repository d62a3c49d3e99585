//! A music player in which everything moves, and which is never edited.

use plyfold::animation::{Animation, Direction, Easing, Value};
use plyfold::{Color, Filter, Layer, LayerId, Point, Rect, RoundedRect, rect};

use crate::art::{ACCENTS, diagonal, ramp, white};
use crate::{Canvas, Face, Result, Style};

/// The progress bar.
const TRACK: Rect = Rect::new(Point::new(24.0, 238.0), Point::new(316.0, 242.0));
const SONG_SECONDS: f64 = 90.0;
const BANDS: u32 = 32;

pub(super) fn fill(canvas: &mut Canvas, body: LayerId) -> Result {
    let cover = rect(24.0, 54.0, 80.0, 80.0);
    let art = canvas.plate(
        body,
        RoundedRect::new(cover, 10.0),
        diagonal(cover, &ACCENTS[..3]),
    )?;
    let hues = [0.0, 360.0].map(|degrees| Value::Filters(vec![Filter::HueRotate(degrees)]));
    let [first, last] = hues;
    // A step each half second, so that the cover is seldom redrawn.
    let turning =
        Animation::between(first, last, 30.0).with_easing(Easing::Steps(60, Default::default()));
    canvas.repeat(art, turning)?;

    let style = Style::new(Face::Emoji, 42.0, Color::WHITE);
    canvas.icon(body, cover.center(), style, '🎧')?;
    let title = Style::new(Face::Bold, 22.0, Color::WHITE);
    canvas.text(body, 120.0, 90.0, title, "Front to Back")?;
    let subtitle = Style::new(Face::Sans, 14.0, white(210));
    canvas.text(body, 121.0, 114.0, subtitle, "Music for frosted glass")?;
    (0..BANDS).try_for_each(|band| level_bar(canvas, body, band))?;

    canvas.rounded_box(body, TRACK, 2.0, white(70))?;
    let played = canvas.fill(body, TRACK, Color::WHITE)?;
    let [start, end] = [
        Rect::new(TRACK.min, Point::new(TRACK.min.x, TRACK.max.y)),
        TRACK,
    ]
    .map(|area| Value::Clip(RoundedRect::new(area, 2.0)));
    let playing = Animation::between(start, end, SONG_SECONDS).with_delay(-0.35 * SONG_SECONDS);
    canvas.repeat(played, playing)
}

/// A bar of full height, and a clip that opens and closes on it.
fn level_bar(canvas: &mut Canvas, body: LayerId, band: u32) -> Result {
    const KEYFRAMES: u32 = 24;
    let (place, across) = (f64::from(band), f64::from(band) / f64::from(BANDS));
    let area = |height: f64| rect(24.0 + 9.2 * place, 186.0 - height / 2.0, 5.0, height);
    let color = ramp(&[0xffe9a8, 0xffb3c8, 0xb9e6ff], across);
    let bar = canvas.add(body, Layer::color(color, area(68.0)))?;

    let keyframes = (0..=KEYFRAMES).map(|index| {
        let time = 0.25 * f64::from(index);
        let level = (time * 3.1 + place * 0.55).sin() * (time * 1.3 - place * 0.23).cos()
            + (time * 7.0 + place * 2.1).sin() / 4.0;
        let shape = RoundedRect::new(area(5.0 + 48.0 * level.abs()), 2.5);
        (f64::from(index) / f64::from(KEYFRAMES), Value::Clip(shape))
    });
    let bouncing = Animation::keyframes(keyframes, 0.25 * f64::from(KEYFRAMES))
        .with_easing(Easing::EASE_IN_OUT)
        .with_direction(Direction::Alternate);
    canvas.repeat(bar, bouncing)
}
