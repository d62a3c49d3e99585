//! A desktop whose windows can be dragged.

mod apps;

use plyfold::{
    BoxContent, Color, Layer, LayerId, Point, Rect, RoundedRect, Size, Transform, Vector, rect,
};

use self::apps::{APPS, App, CORNER, Moving};
use crate::art::{ACCENTS, diagonal, highlight, shadow, white};
use crate::canvas::square;
use crate::demo::{Gesture, STAGE, Scene};
use crate::{Canvas, Face, Result, Style};

const MENU_HEIGHT: f64 = 28.0;
/// How much of a window always stays on the desktop.
const HANDLE: f64 = 48.0;

struct Window {
    app: &'static App,
    /// How far the user has dragged it.
    moved: Vector,
    layer: Option<LayerId>,
}

pub(super) struct Desktop {
    /// Back to front.
    windows: Vec<Window>,
    /// Whether the pointer holds the front window.
    held: bool,
    room: Size,
    moving: Moving,
}

impl Default for Desktop {
    fn default() -> Self {
        let windows = APPS
            .iter()
            .map(|app| Window {
                app,
                moved: Vector::zero(),
                layer: None,
            })
            .collect();
        Self {
            windows,
            held: false,
            room: STAGE,
            moving: Moving::default(),
        }
    }
}

impl Window {
    /// The windows spread out as the desktop grows.
    fn frame(&self, room: Size) -> Rect {
        let Rect { min, max } = self.app.frame;
        let size = (max - min).to_size();
        let spread = |at: f64, side: f64, stage: f64, room: f64| {
            at * (room - side).max(0.0) / (stage - side)
        };
        let x = spread(min.x, size.width, STAGE.width, room.width) + self.moved.x;
        let y = spread(min.y, size.height, STAGE.height, room.height) + self.moved.y;
        let corner = Point::new(x, y).min((room.to_vector() - Vector::splat(HANDLE)).to_point());
        Rect::from_origin_and_size(
            corner.max(Point::new(HANDLE - size.width, MENU_HEIGHT)),
            size,
        )
    }
}

impl Scene for Desktop {
    fn build(&mut self, canvas: &mut Canvas) -> Result {
        (self.room, self.moving) = (canvas.size(), Moving::default());
        canvas.tree.set_background(Color::BLACK);
        let wallpaper = canvas.add(canvas.base(), Layer::group().with_name("wallpaper"))?;
        canvas.landscape(wallpaper, canvas.bounds(), 0)?;

        let stack = canvas.add(canvas.base(), Layer::group().with_name("windows"))?;
        for window in &mut self.windows {
            let layer = Layer::group().with_name(window.app.title).with_snap(true);
            let layer = canvas.add(stack, layer)?;
            let body = decorate(canvas, layer, window.app)?;
            (window.app.fill)(canvas, body, &mut self.moving)?;
            window.layer = Some(layer);
        }
        menu_bar(canvas)?;
        dock(canvas)
    }

    fn update(&mut self, canvas: &mut Canvas, time: f64) -> Result {
        for (depth, window) in self.windows.iter().enumerate() {
            let Some((layer, stack)) = window
                .layer
                .and_then(|id| Some((id, canvas.tree.parent(id)?)))
            else {
                continue;
            };
            if canvas.tree.children(stack)[depth] != layer {
                canvas.tree.move_to(layer, stack, depth)?;
            }
            let corner = window.frame(self.room).min;
            canvas
                .tree
                .set_transform(layer, Transform::translate(corner.x, corner.y))?;
        }
        self.moving.update(canvas, time)
    }

    fn react(&mut self, gesture: Gesture) {
        match gesture {
            Gesture::Press(at) => {
                let hit = self
                    .windows
                    .iter()
                    .rposition(|window| window.frame(self.room).contains(at));
                self.held = hit.is_some();
                if let Some(index) = hit {
                    self.windows[index..].rotate_left(1);
                }
            }
            Gesture::Drag { from, to } if self.held => {
                if let Some(front) = self.windows.last_mut() {
                    let (before, moved) = (front.frame(self.room).min, front.moved);
                    front.moved += to - from;
                    front.moved = moved + (front.frame(self.room).min - before);
                }
            }
            _ => {}
        }
    }
}

/// Adds a window's shadow, body and title bar, and returns the body.
fn decorate(canvas: &mut Canvas, window: LayerId, app: &App) -> Result<LayerId> {
    let shape = RoundedRect::new(Rect::from_size(app.frame.size()), CORNER);
    let body = if app.color.is_opaque() {
        let body = BoxContent::new(shape, app.color)
            .with_shadow(highlight(60))
            .with_shadow(shadow(16.0, 150));
        canvas.add(window, Layer::new(body))?
    } else {
        // Glass needs a clip, which would cut its own shadow off.
        let glass = canvas.glass(window, shape, app.color)?;
        let rim = BoxContent::new(shape, Color::TRANSPARENT)
            .with_shadow(highlight(60))
            .with_shadow(shadow(14.0, 90));
        canvas.add(window, Layer::new(rim))?;
        glass
    };
    for (x, color) in [(20.0, 0xff6b6b), (40.0, 0xffc94d), (60.0, 0x51d88a)] {
        canvas.disc(body, Point::new(x, 19.0), 6.0, Color::hex(color))?;
    }
    canvas.text(
        body,
        shape.rect.center().x,
        24.0,
        Style::new(Face::Bold, 13.0, app.ink).centered(),
        app.title,
    )?;
    Ok(body)
}

fn menu_bar(canvas: &mut Canvas) -> Result {
    let (width, style) = (
        canvas.size().width,
        Style::new(Face::Sans, 13.0, Color::WHITE),
    );
    let bar = Layer::color(
        Color::rgba(10, 8, 40, 110),
        rect(0.0, 0.0, width, MENU_HEIGHT),
    )
    .with_name("menu bar")
    .with_snap(true);
    let bar = canvas.add(canvas.base(), bar)?;
    canvas.shape(
        bar,
        "M16 12 l8 -5 l8 5 l-8 5z M16 17 l2.5 -1.5 l5.5 3.5 l5.5 -3.5 l2.5 1.5 l-8 5z",
        Color::WHITE,
    )?;
    canvas.text(bar, 42.0, 19.0, style, "plyfold")?;
    let hint = "Drag a window   ·   Tab: next demo   ·   H: help";
    canvas
        .text(
            bar,
            width - 16.0,
            19.0,
            style.colored(white(210)).right_aligned(),
            hint,
        )
        .map(drop)
}

fn dock(canvas: &mut Canvas) -> Result {
    const ICONS: [char; 7] = ['🎵', '📁', '💡', '🌿', '🌍', '🚀', '🎨'];
    let shape = RoundedRect::new(rect(0.0, 0.0, 12.0 + 60.0 * ICONS.len() as f64, 68.0), 20.0);
    let dock = canvas.group(
        canvas.base(),
        (canvas.size().width - shape.rect.width()) / 2.0,
        canvas.size().height - 80.0,
    )?;
    let shelf = canvas.glass(dock, shape, white(46))?;
    for (index, icon) in ICONS.into_iter().enumerate() {
        let center = Point::new(36.0 + 60.0 * index as f64, 34.0);
        let tile = square(center, 24.0);
        let fill = diagonal(tile, &[ACCENTS[index], ACCENTS[(index + 6) % 7]]);
        canvas.plate(shelf, RoundedRect::new(tile, 12.0), fill)?;
        let style = Style::new(Face::Emoji, 26.0, Color::rgba(24, 16, 56, 220));
        canvas.icon(shelf, center, style, icon)?;
    }
    Ok(())
}
