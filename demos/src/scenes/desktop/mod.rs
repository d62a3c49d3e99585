//! A desktop whose windows can be dragged, and sent to the dock.
//!
//! Only input edits its tree. All that moves is an animation or a scroller.

mod apps;
mod dock;
mod editor;
mod pictures;
mod player;

use plyfold::animation::{Animation, Spring, TransformList};
use plyfold::{
    BoxContent, Color, HitTester, Layer, LayerId, Point, RasterScale, Rect, RoundedRect, Size,
    Transform, Vector, rect,
};

use self::apps::{APPS, App};
use self::dock::Dock;
use self::editor::CORNER;
use crate::art::{highlight, shadow, white};
use crate::demo::{Gesture, STAGE, Scene};
use crate::{Canvas, Face, Result, Style};

const MENU_HEIGHT: f64 = 28.0;
/// How much of a window always stays on the desktop.
const HANDLE: f64 = 48.0;

struct Window {
    app: &'static App,
    /// How far the user has dragged it.
    moved: Vector,
    is_docked: bool,
    /// How far each of its scrollers is scrolled, for the next layout.
    offsets: Vec<f64>,
    layers: Option<WindowLayers>,
}

struct WindowLayers {
    /// The user drags this one.
    frame: LayerId,
    /// This one, inside it, shrinks into the dock.
    sheet: LayerId,
    scrollers: Vec<LayerId>,
    /// Whether `sheet` is in the dock, or on its way there.
    is_docked: bool,
}

pub(super) struct Desktop {
    /// Back to front.
    windows: Vec<Window>,
    /// Whether the pointer holds the front window.
    held: bool,
    room: Size,
    dock: Dock,
    pointer: Option<Point>,
    /// What the wheel has asked for since the last update.
    scrolled: f64,
    hit_tester: HitTester,
}

impl Default for Desktop {
    fn default() -> Self {
        let windows = APPS
            .iter()
            .map(|app| Window {
                app,
                moved: Vector::zero(),
                is_docked: false,
                offsets: Vec::new(),
                layers: None,
            })
            .collect();
        Self {
            windows,
            held: false,
            room: STAGE,
            dock: Dock::default(),
            pointer: None,
            scrolled: 0.0,
            hit_tester: HitTester::new(),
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

    /// That of its sheet: none, or one that hides it behind its icon.
    fn shrinking(&self, room: Size) -> TransformList {
        const DOCKED: f64 = 0.05;
        let frame = self.frame(room);
        let corner = dock::center_of(self.app.icon, room) - frame.size().to_vector() * DOCKED / 2.0;
        let (to, scale) = if self.is_docked {
            (corner - frame.min, DOCKED)
        } else {
            (Vector::zero(), 1.0)
        };
        TransformList::new()
            .translate(to.x, to.y)
            .scale(scale, scale)
    }

    fn build(&mut self, canvas: &mut Canvas, stack: LayerId) -> Result {
        let frame = Layer::group().with_name(self.app.title).with_snap(true);
        let frame = canvas.add(stack, frame)?;
        let mut sheet = Layer::group().with_transform(self.shrinking(canvas.size()).to_transform());
        // A picture of glass would not show what is behind it.
        if self.app.color.is_opaque() {
            sheet.raster_scale = RasterScale::Auto;
        }
        let sheet = canvas.add(frame, sheet)?;
        let body = decorate(canvas, sheet, self.app)?;
        let scrollers = (self.app.fill)(canvas, body)?;
        for (&scroller, &offset) in scrollers.iter().zip(&self.offsets) {
            canvas.scroll_to(scroller, offset)?;
        }
        self.layers = Some(WindowLayers {
            frame,
            sheet,
            scrollers,
            is_docked: self.is_docked,
        });
        Ok(())
    }

    /// `depth` is its place among the windows.
    fn update(&mut self, canvas: &mut Canvas, depth: usize) -> Result {
        let (corner, shrinking) = (self.frame(canvas.size()).min, self.shrinking(canvas.size()));
        let Some(layers) = &mut self.layers else {
            return Ok(());
        };
        let tree = &mut canvas.tree;
        if let Some(stack) = tree.parent(layers.frame)
            && tree.child_at(stack, depth) != Some(layers.frame)
        {
            tree.move_to(layers.frame, stack, depth)?;
        }
        tree.set_transform(layers.frame, Transform::translate(corner.x, corner.y))?;
        if std::mem::replace(&mut layers.is_docked, self.is_docked) != self.is_docked {
            tree.animate(
                layers.sheet,
                Animation::spring(shrinking, Spring::new(0.45, 0.9)),
            )?;
        }
        self.offsets = Vec::from_iter(layers.scrollers.iter().map(|&it| canvas.scrolled(it)));
        Ok(())
    }
}

impl Desktop {
    fn press(&mut self, at: Point) {
        let icon = dock::icon_at(at, self.room);
        let is_meant = |window: &Window| match icon {
            Some(icon) => window.app.icon == icon,
            None => !window.is_docked && window.frame(self.room).contains(at),
        };
        let meant = self.windows.iter().rposition(is_meant);
        self.held = meant.is_some() && icon.is_none();
        if let Some(index) = meant {
            self.windows[index].is_docked ^= icon.is_some();
            self.windows[index..].rotate_left(1);
        }
    }
}

impl Scene for Desktop {
    fn build(&mut self, canvas: &mut Canvas) -> Result {
        self.room = canvas.size();
        canvas.tree.set_background(Color::BLACK);
        let wallpaper = canvas.add(canvas.base(), Layer::group().with_name("wallpaper"))?;
        canvas.landscape(wallpaper, canvas.bounds(), 0)?;

        let stack = canvas.add(canvas.base(), Layer::group().with_name("windows"))?;
        for window in &mut self.windows {
            window.build(canvas, stack)?;
        }
        menu_bar(canvas)?;
        self.dock = Dock::new(canvas)?;
        Ok(())
    }

    fn update(&mut self, canvas: &mut Canvas, _: f64) -> Result {
        let distance = std::mem::take(&mut self.scrolled);
        if let Some(at) = self.pointer.filter(|_| distance != 0.0) {
            let hits = self
                .hit_tester
                .hit_test(&canvas.tree, at.cast_unit() * canvas.scale());
            if let Some(hit) = hits.first() {
                canvas.scroll_by(hit.layer, distance)?;
            }
        }
        for (depth, window) in self.windows.iter_mut().enumerate() {
            window.update(canvas, depth)?;
        }
        let icon = self.pointer.and_then(|at| dock::icon_at(at, self.room));
        self.dock.swell(canvas, icon)
    }

    fn react(&mut self, gesture: Gesture) {
        match gesture {
            Gesture::Hover(at) => self.pointer = Some(at),
            Gesture::Scroll(distance) => self.scrolled += distance,
            Gesture::Press(at) => self.press(at),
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
    let hint = "Drag a window   ·   1 to 9: demos   ·   H: help";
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
