//! Windows on Wayland, where a hidden one gets no frame callbacks and no event that says why.
//!
//! They draw with Vulkan: on Wayland wgpu needs a kind of EGL configuration that older Mesa lacks.

use std::sync::Arc;
use std::time::{Duration, Instant};

use image::RgbImage;
use plyfold::winit::application::ApplicationHandler;
use plyfold::winit::event::WindowEvent;
use plyfold::winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use plyfold::winit::platform::wayland::EventLoopBuilderExtWayland;
use plyfold::winit::window::{Window, WindowId};
use plyfold::{Color, Layer, Options, Presenter, RenderThread, Tree, animation, rect};

use crate::differences;
use crate::process::{Folder, Process};
use crate::sway::{SIZE, Sway};

const IS_CHILD: &str = "PLYFOLD_TEST_WAYLAND";

/// Waits for three pictures in a row that differ. One may be the empty screen, so the window has
/// shown two.
#[track_caller]
fn await_motion(sway: &Sway, client: &mut Process) {
    let mut last = RgbImage::new(SIZE.0, SIZE.1);
    for _ in 0..3 {
        last = sway.await_screen(client, |screen| differences(screen, &last) > 2000);
    }
}

/// The window must rest while it is hidden, move again when it is back, and close though it is
/// hidden.
fn assert_hiding_never_blocks(sway: &Sway, mut client: Process) -> String {
    for _ in 0..2 {
        sway.set_hidden(false);
        await_motion(sway, &mut client);
        sway.set_hidden(true);
        client.await_sleep();
    }
    sway.close_window();
    client.finish(0)
}

#[test]
fn a_hidden_demo_rests_and_still_closes() {
    let (folder, sway) = (Folder::new(), Sway::start());
    let printed = assert_hiding_never_blocks(&sway, sway.run(&mut folder.plyfold("demo cards")));
    assert!(printed.starts_with("Showing cards"), "{printed}");
}

#[test]
fn a_demo_that_is_hidden_plays_its_frames_to_the_end() {
    let (folder, sway) = (Folder::new(), Sway::start());
    let mut demo = sway.run(&mut folder.plyfold("demo cards --frames 400"));
    sway.await_screen(&mut demo, |screen| {
        screen.pixels().any(|pixel| pixel != screen.get_pixel(0, 0))
    });
    sway.set_hidden(true);
    demo.finish(0);
}

#[test]
fn a_still_picture_rests_and_shows_what_was_saved_while_it_was_hidden() {
    let (folder, sway) = (Folder::new(), Sway::start());
    let save = |color: &str| {
        folder.write(
            "scene.json",
            &format!(r#"{{"version": 1, "size": [400, 300], "background": "{color}"}}"#),
        );
    };
    let is_filled =
        |color: [u8; 3]| move |screen: &RgbImage| screen.pixels().all(|pixel| pixel.0 == color);
    save("#ff8000");
    let mut viewer = sway.run(&mut folder.plyfold("view scene.json"));
    sway.await_screen(&mut viewer, is_filled([0xff, 0x80, 0x00]));
    viewer.await_sleep();

    sway.set_hidden(true);
    for color in ["#102030", "#405060", "#3366cc"] {
        save(color);
        viewer.await_sleep();
    }
    sway.set_hidden(false);
    sway.await_screen(&mut viewer, is_filled([0x33, 0x66, 0xcc]));
    sway.close_window();
    viewer.finish(0);
}

/// winit reads its display from the environment and allows one event loop, so the test starts this
/// program again, and that runs `app`.
fn assert_program_is_never_blocked(mut app: impl ApplicationHandler) {
    if std::env::var_os(IS_CHILD).is_some() {
        let event_loop = EventLoop::builder().with_any_thread(true).build().unwrap();
        return event_loop.run_app(&mut app).unwrap();
    }
    // With one thread the loop runs on the main one, which is the one that is watched.
    let arguments = format!(
        "--exact --nocapture --test-threads=1 {}",
        std::thread::current().name().unwrap()
    );
    let (folder, sway) = (Folder::new(), Sway::start());
    let mut command = folder.command(std::env::current_exe().unwrap(), &arguments);
    assert_hiding_never_blocks(&sway, sway.run(command.env(IS_CHILD, "1")));
}

#[test]
fn a_program_that_draws_in_about_to_wait_is_never_blocked() {
    assert_program_is_never_blocked(Animation {
        tree: Tree::new(),
        turns: 0,
        presenter: None,
    });
}

#[test]
fn a_render_thread_animates_by_itself_and_ends_though_it_is_hidden() {
    assert_program_is_never_blocked(Threaded(None));
}

/// Commits once, and then only passes events on.
struct Threaded(Option<RenderThread<Presenter>>);

impl ApplicationHandler for Threaded {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let window = event_loop.create_window(Window::default_attributes().with_title("plyfold"));
        let presenter = Presenter::new(Arc::new(window.unwrap()), Options::default()).unwrap();
        let (size, mut tree) = (presenter.size(), Tree::new());
        let sheet = Layer::color(Color::BLACK, rect(0.0, 0.0, 400.0, 300.0));
        let sheet = tree.insert(tree.root(), sheet).unwrap();
        let glow = animation::Animation::to(Color::WHITE, 0.7).with_iterations(f64::INFINITY);
        tree.animate(sheet, glow).unwrap();
        let thread = self
            .0
            .insert(RenderThread::spawn(presenter, || {}).unwrap());
        thread.commit(&mut tree, size).unwrap();
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        if let Some(thread) = &self.0 {
            thread.remote().handle_event(&event).unwrap();
        }
        if event == WindowEvent::CloseRequested {
            self.0 = None;
            event_loop.exit();
        }
    }
}

/// Changes its colour in every turn of the loop, and knows nothing of Wayland. It also loses its
/// device once.
struct Animation {
    tree: Tree,
    turns: u32,
    presenter: Option<Presenter>,
}

impl ApplicationHandler for Animation {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let window = event_loop
            .create_window(Window::default_attributes().with_title("plyfold"))
            .unwrap();
        self.presenter = Some(Presenter::new(Arc::new(window), Options::default()).unwrap());
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let presenter = self.presenter.as_mut().unwrap();
        presenter.handle_event(&event);
        match event {
            WindowEvent::RedrawRequested => _ = presenter.draw(&self.tree).unwrap(),
            WindowEvent::CloseRequested => event_loop.exit(),
            _ => {}
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let presenter = self.presenter.as_mut().unwrap();
        self.turns += 1;
        if self.turns == 5 {
            presenter.gpu().device().destroy();
        }
        self.tree
            .set_background(Color::hex(self.turns.wrapping_mul(0x17_0b05)));
        presenter.draw(&self.tree).unwrap();
        let next_frame = ControlFlow::WaitUntil(Instant::now() + Duration::from_millis(10));
        event_loop.set_control_flow(if presenter.is_hidden() {
            presenter.control_flow()
        } else {
            next_frame
        });
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.presenter = None;
    }
}
