//! The library's `Presenter`, when its device or its surface goes.
//!
//! winit reads its display from the environment and allows one event loop, so the test starts this
//! program again.

use std::sync::Arc;

use plyfold::winit::application::ApplicationHandler;
use plyfold::winit::event::{ElementState, MouseButton, WindowEvent};
use plyfold::winit::event_loop::{ActiveEventLoop, EventLoop};
use plyfold::winit::platform::x11::EventLoopBuilderExtX11;
use plyfold::winit::window::{self, WindowId};
use plyfold::{
    AlphaMode, Image, Layer, LayerId, Options, Presenter, TexelSize, Transform, Tree, rect,
};

use crate::BACKENDS;
use crate::display::Window;
use crate::process::Folder;

const IS_CHILD: &str = "PLYFOLD_TEST_PRESENTER";

#[test]
fn the_same_tree_shows_after_lost_devices_and_a_suspension() {
    if std::env::var_os(IS_CHILD).is_some() {
        return App::run();
    }
    let arguments = format!(
        "--exact --nocapture {}",
        std::thread::current().name().unwrap()
    );
    let folder = Folder::new();
    for backend in BACKENDS {
        let mut command = folder.command(std::env::current_exe().unwrap(), &arguments);
        let mut window = Window::open(command.env(IS_CHILD, "1").env("WGPU_BACKEND", backend));
        window.await_pixel(25, 25, 0xff8000);
        for (step, button) in (1..).zip([1, 1, 3, 1]) {
            window.send(&format!("mousemove 5 300 click {button}"));
            window.await_pixel(100 * step + 25, 25, 0xff8000);
            window.await_pixel(100 * step - 75, 25, 0xffffff);
        }
        window.process.await_sleep();
    }
}

/// Each click moves an image on: the left button after destroying the device, the right one while
/// suspended.
struct App {
    tree: Tree,
    square: LayerId,
    clicks: f64,
    presenter: Option<Presenter>,
}

impl App {
    fn run() {
        let mut tree = Tree::new();
        // The second texel keeps it from being drawn as a colour, so that it must be uploaded
        // again.
        let texels = vec![0xff, 0x80, 0x00, 0xff, 0, 0, 0, 0];
        let image = tree.add_image(
            Image::from_rgba(TexelSize::new(1, 2), texels, AlphaMode::Straight).unwrap(),
        );
        let square = tree
            .insert(
                tree.root(),
                Layer::image(image, rect(0.0, 0.0, 50.0, 200.0)),
            )
            .unwrap();
        let event_loop = EventLoop::builder().with_any_thread(true).build().unwrap();
        event_loop
            .run_app(&mut Self {
                tree,
                square,
                clicks: 0.0,
                presenter: None,
            })
            .unwrap();
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let window = event_loop
            .create_window(window::Window::default_attributes().with_title("plyfold"))
            .unwrap();
        let presenter = self
            .presenter
            .insert(Presenter::new(Arc::new(window), Options::default()).unwrap());
        assert!(presenter.compositor_mut().set_gpu_timing(true));
    }

    fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let presenter = self.presenter.as_mut().unwrap();
        presenter.handle_event(&event);
        let WindowEvent::MouseInput {
            state: ElementState::Pressed,
            button,
            ..
        } = event
        else {
            return;
        };
        self.clicks += 1.0;
        self.tree
            .set_transform(self.square, Transform::translate(100.0 * self.clicks, 0.0))
            .unwrap();
        if button == MouseButton::Left {
            presenter.gpu().device().destroy();
        } else {
            presenter.suspend();
            assert_eq!(presenter.draw(&self.tree).unwrap().draw_calls, 0);
            presenter.resume();
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let presenter = self.presenter.as_mut().unwrap();
        let report = presenter.draw(&self.tree).unwrap();
        assert_eq!(report.gpu_ms.is_some(), report.draw_calls > 0);
        event_loop.set_control_flow(presenter.control_flow());
    }
}
