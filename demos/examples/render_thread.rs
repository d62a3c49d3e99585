//! A list that scrolls and a square that turns, on a render thread. A click makes the application
//! sleep for two seconds, and the square and any glide go on.

use std::sync::Arc;
use std::time::Duration;

use plyfold::animation::{Animation, TransformList};
use plyfold::scrolling::{Gesture, PixelOffset, Scroller};
use plyfold::winit::application::ApplicationHandler;
use plyfold::winit::event::{MouseScrollDelta, WindowEvent};
use plyfold::winit::event_loop::{ActiveEventLoop, EventLoop, EventLoopProxy};
use plyfold::winit::window::{Window, WindowId};
use plyfold::{
    Color, Error, Layer, Options, PixelPoint, PixelSize, Presenter, RenderThread, Size, Tree, rect,
};

struct App {
    tree: Tree,
    pointer: PixelPoint,
    proxy: EventLoopProxy<()>,
    thread: Option<RenderThread<Presenter>>,
}

impl App {
    fn handle(&mut self, event: &WindowEvent) -> Result<(), Error> {
        let Some(thread) = &mut self.thread else {
            return Ok(());
        };
        thread.remote().handle_event(event)?;
        match *event {
            // Lay the tree out for the new size here. The two then show together.
            WindowEvent::Resized(size) => {
                thread.commit(&mut self.tree, PixelSize::new(size.width, size.height))?;
            }
            WindowEvent::CursorMoved { position, .. } => {
                self.pointer = PixelPoint::new(position.x, position.y);
            }
            WindowEvent::MouseWheel { delta, .. } => {
                let gesture = match delta {
                    MouseScrollDelta::LineDelta(_, lines) => {
                        Gesture::Wheel(PixelOffset::new(0.0, -45.0 * f64::from(lines)))
                    }
                    MouseScrollDelta::PixelDelta(by) => Gesture::Drag(PixelOffset::new(0.0, -by.y)),
                };
                thread.remote().scroll(self.pointer, gesture)?;
            }
            WindowEvent::MouseInput { state, .. } if state.is_pressed() => {
                std::thread::sleep(Duration::from_secs(2));
            }
            _ => {}
        }
        Ok(())
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let attributes = Window::default_attributes().with_title("plyfold");
        let window = Arc::new(event_loop.create_window(attributes).expect("a window"));
        let presenter = Presenter::new(window, Options::default()).expect("a device");
        let (size, proxy) = (presenter.size(), self.proxy.clone());
        let wake = move || _ = proxy.send_event(());
        let thread = self
            .thread
            .insert(RenderThread::spawn(presenter, wake).expect("a thread"));
        thread.commit(&mut self.tree, size).expect("a commit");
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        self.handle(&event).expect("a frame");
        if event == WindowEvent::CloseRequested {
            event_loop.exit();
        }
    }

    /// The thread has news. Afterwards the tree has the scroll offset that shows.
    fn user_event(&mut self, _: &ActiveEventLoop, (): ()) {
        if let Some(thread) = &mut self.thread {
            thread.sync(&mut self.tree).expect("a frame");
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.thread = None;
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (mut tree, viewport) = (Tree::new(), rect(0.0, 0.0, 300.0, 400.0));
    let list = tree.insert(
        tree.root(),
        Layer::group().with_clip(viewport).with_snap(true),
    )?;
    for row in 0..100 {
        let color = Color::hex([0x3366cc, 0xdde4f4][row % 2]);
        tree.insert(
            list,
            Layer::color(color, rect(0.0, 60.0 * row as f64, 300.0, 60.0)),
        )?;
    }
    tree.set_scroller(
        list,
        Some(Scroller::new(viewport.size(), Size::new(300.0, 6000.0))),
    )?;

    let square = Layer::color(Color::hex(0xe86a92), rect(-60.0, -60.0, 120.0, 120.0));
    let square = tree.insert(tree.root(), square)?;
    let turned = |degrees| TransformList::new().translate(480.0, 200.0).rotate(degrees);
    let turning = Animation::between(turned(0.0), turned(360.0), 4.0);
    tree.animate(square, turning.with_iterations(f64::INFINITY))?;

    let event_loop = EventLoop::new()?;
    let proxy = event_loop.create_proxy();
    Ok(event_loop.run_app(&mut App {
        tree,
        pointer: PixelPoint::zero(),
        proxy,
        thread: None,
    })?)
}
