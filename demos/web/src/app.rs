//! The state of the page, and all that the user can do to it.

use std::cell::RefCell;

use plyfold::{AlphaMode, DebugView, PixelSize, Report, SurfacePresenter};
use plyfold_demos::{Demo, Input};
use plyfold_scene::{MemoryFiles, Picture};
use wasm_bindgen_futures::spawn_local;

use crate::address::Address;
use crate::player::{Layout, Player, Result};
use crate::{dom, frames, panel, screen};

/// A browser that keeps taking the device away is not asked for another for ever.
const MOST_LOSSES: u32 = 3;

thread_local! {
    static APP: RefCell<Option<App>> = const { RefCell::new(None) };
}

pub(crate) struct App {
    pub(crate) address: Address,
    /// The file that shows in place of the address's demo.
    pub(crate) file_name: Option<String>,
    pub(crate) is_paused: bool,
    player: Player,
    layout: Layout,
    /// There is none while a device is being opened, or if none can be.
    presenter: Option<SurfacePresenter>,
    /// Counts the openings, so that what an earlier one still has to say is ignored.
    opening: u32,
    losses: u32,
    /// The size of the latest picture.
    drawn: PixelSize,
}

pub(crate) fn start() {
    let (address, faults) = Address::read();
    let layout = screen::layout();
    let mut app = App {
        player: Player::demo(address.demo, layout).expect("the demos take any size"),
        is_paused: address.frame.is_some(),
        address,
        file_name: None,
        layout,
        presenter: None,
        opening: 0,
        losses: 0,
        drawn: PixelSize::zero(),
    };
    let frames = 0..app.address.frame.unwrap_or(0);
    let played = frames
        .into_iter()
        .try_for_each(|_| app.player.advance(Demo::FRAME_SECONDS));
    dom::set_text("message", &faults.join("\n"));
    app.open_screen();
    APP.set(Some(app));
    with(|_| played);
}

/// Lends the state. An error is shown.
pub(crate) fn with(act: impl FnOnce(&mut App) -> Result) {
    if let Some(Err(error)) = APP.with_borrow_mut(|app| app.as_mut().map(act)) {
        dom::set_text("message", &error.to_string());
    }
}

/// The same for what the user does, which the panel, the address and the next frame then show.
pub(crate) fn act(act: impl FnOnce(&mut App) -> Result) {
    with(|app| {
        dom::set_text("message", "");
        let outcome = act(app);
        // A page inside a sandbox has no history, and does without.
        _ = app.address.write();
        panel::refresh(app);
        outcome
    });
    frames::request();
}

pub(crate) async fn picture() -> std::result::Result<Vec<u8>, String> {
    let reading = APP.with_borrow_mut(|app| {
        let app = app.as_mut()?;
        Some((
            app.presenter.as_mut()?.compositor_mut().read_pixels_async(),
            app.drawn,
        ))
    });
    let (pixels, size) = reading.ok_or("There is no picture yet.")?;
    let pixels = pixels.await.map_err(|error| error.to_string())?;
    let png =
        Picture::new(size, pixels, AlphaMode::Premultiplied).and_then(|picture| picture.to_png());
    png.map_err(|error| error.to_string())
}

pub(crate) fn save_picture() {
    spawn_local(async {
        let png = picture().await;
        with(|_| {
            dom::download("plyfold.png", &png?)
                .map_err(|_| "The browser would not save the picture.".into())
        });
    });
}

impl App {
    /// Takes a new value of anything that the address keeps.
    pub(crate) fn set(&mut self, name: &str, value: &str) -> Result {
        self.address.set(name, value)?;
        match name {
            "demo" => {
                self.player = Player::demo(self.address.demo, self.layout)?;
                (self.file_name, self.address.frame) = (None, None);
            }
            "api" => {
                self.losses = 0;
                self.open_screen();
            }
            _ => self.apply_switches()?,
        }
        Ok(())
    }

    /// If the device refuses them, the address goes back to those that hold.
    fn apply_switches(&mut self) -> Result {
        let Some(presenter) = &mut self.presenter else {
            return Ok(());
        };
        let compositor = presenter.compositor_mut();
        compositor.set_debug_view(self.address.debug_view);
        if *compositor.options() != self.address.options {
            let outcome = compositor.set_options(self.address.options.clone());
            self.address.options = compositor.options().clone();
            outcome?;
        }
        Ok(())
    }

    pub(crate) fn show_next_debug_view(&mut self) -> Result {
        let current = self.address.get("debug");
        let names = ["none"]
            .into_iter()
            .chain(DebugView::NAMED.iter().map(|&(name, _)| name));
        let next = names.skip_while(|&name| name != current).nth(1);
        self.set("debug", next.unwrap_or("none"))
    }

    /// What showed stays, if they cannot be read.
    pub(crate) fn open_files(&mut self, files: MemoryFiles) -> Result {
        let (player, name, warnings) = Player::open(files, self.layout)?;
        (self.player, self.file_name) = (player, Some(name));
        let lines: Vec<_> = warnings.iter().map(|it| format!("Warning: {it}")).collect();
        dom::set_text("message", &lines.join("\n"));
        Ok(())
    }

    pub(crate) fn toggle_pause(&mut self) -> Result {
        self.is_paused = !self.is_paused;
        self.address.frame = None;
        Ok(())
    }

    pub(crate) fn step(&mut self) -> Result {
        self.is_paused = true;
        self.address.frame = self.address.frame.map(|frame| frame + 1);
        self.player.advance(Demo::FRAME_SECONDS)
    }

    pub(crate) fn input(&mut self, input: Input) -> Result {
        self.player.input(input);
        frames::request();
        if self.is_paused {
            self.player.advance(0.0)
        } else {
            Ok(())
        }
    }

    /// Draws a frame that comes `seconds` after the last, if there is a device.
    pub(crate) fn frame(&mut self, seconds: f64) -> Result<Option<Report>> {
        let (layout, Some(presenter)) = (screen::layout(), &mut self.presenter) else {
            return Ok(None);
        };
        if layout.0.is_empty() {
            return Ok(None);
        }
        if std::mem::replace(&mut self.layout, layout) != layout {
            self.player.resize(layout)?;
        }
        if !self.is_paused {
            self.player.advance(seconds)?;
        }
        let report = presenter.draw(self.player.tree(), layout.0)?;
        self.drawn = layout.0;
        if presenter.is_behind() || (!self.is_paused && self.player.is_animated()) {
            frames::request();
        }
        Ok(Some(report))
    }

    fn open_screen(&mut self) {
        self.presenter = None;
        self.opening += 1;
        let (opening, api) = (self.opening, self.address.api);
        // wgpu may call this while the state is lent.
        let on_loss = move || spawn_local(async move { with(|app| app.lose_screen(opening)) });
        spawn_local(async move {
            let opened = screen::open(api, on_loss).await;
            with(|app| {
                if app.opening == opening {
                    app.take_screen(opened?)
                } else {
                    Ok(())
                }
            });
        });
    }

    fn take_screen(&mut self, presenter: SurfacePresenter) -> Result {
        dom::set_text("adapter", &screen::describe(&presenter));
        self.presenter = Some(presenter);
        frames::request();
        let outcome = self.apply_switches();
        panel::refresh(self);
        outcome
    }

    fn lose_screen(&mut self, opening: u32) -> Result {
        if opening != self.opening || self.presenter.take().is_none() {
            return Ok(());
        }
        self.losses += 1;
        if self.losses > MOST_LOSSES {
            return Err(
                "The browser keeps taking the graphics device away. Reload the page to try again."
                    .into(),
            );
        }
        self.open_screen();
        Ok(())
    }
}
