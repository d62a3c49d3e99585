//! Running a scene: time, size and input.

use plyfold::{ImageError, PathError, PixelPoint, PixelSize, Point, Size, Tree, TreeError};

use crate::{CATALOG, Canvas, Result};

/// The room that a [`Layout::Stage`] scene is designed for.
pub(crate) const STAGE: Size = Size::new(
    Demo::USUAL_SIZE.width as f64,
    Demo::USUAL_SIZE.height as f64,
);

/// A tree refused what a scene asked of it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DemoError {
    /// An edit.
    #[error(transparent)]
    Tree(#[from] TreeError),
    /// An image.
    #[error(transparent)]
    Image(#[from] ImageError),
    /// A path.
    #[error(transparent)]
    Path(#[from] PathError),
}

/// What the user did.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Input {
    /// The pointer moved here.
    Pointer(PixelPoint),
    /// Its main button went down, or up.
    Button(bool),
    /// The wheel asks to go this many pixels further down.
    Scroll(f64),
    /// A key asks for more of what the scene has many of.
    More,
    /// A key asks for fewer.
    Fewer,
}

/// [`Input`], in a scene's own units.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Gesture {
    /// The pointer moved while its button was up.
    Hover(Point),
    Press(Point),
    Release,
    Drag {
        from: Point,
        to: Point,
    },
    Scroll(f64),
    /// 1 for more, -1 for fewer.
    Count(i32),
}

pub(crate) trait Scene {
    /// Fills an empty canvas. It is called again for each new size, and what the user did must
    /// last.
    fn build(&mut self, canvas: &mut Canvas) -> Result;
    /// Shows the moment `time`, in seconds, and the effects of all gestures.
    fn update(&mut self, canvas: &mut Canvas, time: f64) -> Result;
    fn react(&mut self, _gesture: Gesture) {}
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Layout {
    /// The scene arranges itself in whatever room there is.
    Fluid,
    /// The scene is scaled until [`STAGE`] fits.
    Stage,
}

/// A second or more in which a demo that is left alone does one kind of work.
#[derive(Debug)]
#[non_exhaustive]
pub struct Stretch {
    /// A word for it.
    pub name: &'static str,
    /// When it starts, in seconds.
    pub start: f64,
}

/// A demo in the [`CATALOG`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Entry {
    /// What the command line calls it.
    pub name: &'static str,
    /// What it shows.
    pub about: &'static str,
    /// What input it takes.
    pub controls: &'static str,
    /// The parts of it to measure apart. There are none if it does the same work all the time.
    pub stretches: &'static [Stretch],
    /// Whether its motion is made of animations and scrollers, which go on while it is not advanced.
    pub moves_by_itself: bool,
    pub(crate) layout: Layout,
    pub(crate) scene: fn() -> Box<dyn Scene>,
}

impl Entry {
    /// The demo with this name.
    pub fn find(name: &str) -> Option<&'static Self> {
        CATALOG.iter().find(|entry| entry.name == name)
    }

    fn canvas(&self, size: PixelSize, scale_factor: f64) -> Result<Canvas> {
        let fit = (f64::from(size.width) / STAGE.width).min(f64::from(size.height) / STAGE.height);
        match self.layout {
            Layout::Fluid => Canvas::new(size, scale_factor),
            Layout::Stage => Canvas::new(size, fit.max(0.1)),
        }
    }
}

/// A scene that is running.
pub struct Demo {
    entry: &'static Entry,
    scene: Box<dyn Scene>,
    canvas: Canvas,
    /// The size and the scale factor that the canvas is for.
    output: (PixelSize, f64),
    time: f64,
    pointer: Point,
    pressed: bool,
}

impl Demo {
    /// The output that the demos are designed for.
    pub const USUAL_SIZE: PixelSize = PixelSize::new(1280, 720);
    /// The step between frames, where no clock sets it.
    pub const FRAME_SECONDS: f64 = 1.0 / 60.0;

    /// The first frame, for an output of `size` with `scale_factor` pixels to a logical one.
    pub fn new(entry: &'static Entry, size: PixelSize, scale_factor: f64) -> Result<Self> {
        let (scene, canvas) = ((entry.scene)(), entry.canvas(size, scale_factor)?);
        let output = (size, scale_factor);
        let mut demo = Self {
            entry,
            scene,
            canvas,
            output,
            time: 0.0,
            pointer: Point::zero(),
            pressed: false,
        };
        demo.scene.build(&mut demo.canvas)?;
        demo.advance(0.0)?;
        Ok(demo)
    }

    /// Which demo it is.
    pub fn entry(&self) -> &'static Entry {
        self.entry
    }

    /// What to draw.
    pub fn tree(&self) -> &Tree {
        &self.canvas.tree
    }

    /// The same, to edit. The demo may set the same properties again, and fails if a layer that it
    /// needs is gone.
    pub fn tree_mut(&mut self) -> &mut Tree {
        &mut self.canvas.tree
    }

    /// Moves on by `seconds`.
    pub fn advance(&mut self, seconds: f64) -> Result {
        self.show_moment(self.time + seconds)
    }

    /// Moves on to so many seconds after its start.
    pub fn show_moment(&mut self, time: f64) -> Result {
        self.canvas.step = time - std::mem::replace(&mut self.time, time);
        self.canvas.tree.set_time(time)?;
        self.scene.update(&mut self.canvas, time)?;
        // What the scene has just set in motion starts now.
        self.canvas.tree.set_time(time)?;
        Ok(())
    }

    /// Lays the same moment out again, in a new tree.
    pub fn resize(&mut self, size: PixelSize, scale_factor: f64) -> Result {
        if std::mem::replace(&mut self.output, (size, scale_factor)) == (size, scale_factor) {
            return Ok(());
        }
        self.canvas = self.entry.canvas(size, scale_factor)?;
        self.scene.build(&mut self.canvas)?;
        self.advance(0.0)
    }

    /// Takes input, which shows after the next [`advance`](Self::advance), even one of no time.
    pub fn input(&mut self, input: Input) {
        let scale = self.canvas.scale();
        let gesture = match input {
            Input::Pointer(at) => {
                let to = at.cast_unit() / scale;
                let from = std::mem::replace(&mut self.pointer, to);
                if self.pressed {
                    Gesture::Drag { from, to }
                } else {
                    Gesture::Hover(to)
                }
            }
            Input::Button(down) => {
                self.pressed = down;
                if down {
                    Gesture::Press(self.pointer)
                } else {
                    Gesture::Release
                }
            }
            Input::Scroll(pixels) => Gesture::Scroll(pixels / scale),
            Input::More => Gesture::Count(1),
            Input::Fewer => Gesture::Count(-1),
        };
        self.scene.react(gesture);
    }
}
