//! A card on a spring, which goes to where you click, and a caret that blinks. The window sleeps
//! between the blinks.

use std::sync::Arc;
use std::time::Instant;

use plyfold::animation::{Animation, Easing, Spring, StepPosition, Value};
use plyfold::winit::application::ApplicationHandler;
use plyfold::winit::event::WindowEvent;
use plyfold::winit::event_loop::{ActiveEventLoop, EventLoop};
use plyfold::winit::window::{Window, WindowId};
use plyfold::{Color, Layer, LayerId, Options, Presenter, Transform, Tree, rect};

struct App {
    tree: Tree,
    card: LayerId,
    pointer: Transform,
    start: Instant,
    presenter: Option<Presenter>,
}

impl ApplicationHandler for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let attributes = Window::default_attributes().with_title("plyfold");
        let window = Arc::new(event_loop.create_window(attributes).expect("a window"));
        self.presenter = Some(Presenter::new(window, Options::default()).expect("a device"));
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        if let Some(presenter) = &mut self.presenter {
            presenter.handle_event(&event);
        }
        match event {
            WindowEvent::CursorMoved { position, .. } => {
                self.pointer = Transform::translate(position.x, position.y);
            }
            WindowEvent::MouseInput { state, .. } if state.is_pressed() => {
                // If the card is still on its way, it keeps its velocity.
                let pull = Animation::spring(self.pointer, Spring::new(0.5, 0.6));
                self.tree.animate(self.card, pull).expect("an animation");
            }
            WindowEvent::CloseRequested => event_loop.exit(),
            _ => {}
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let Some(presenter) = &mut self.presenter else {
            return;
        };
        let seconds = self.start.elapsed().as_secs_f64();
        self.tree.set_time(seconds).expect("a time");
        presenter.draw(&self.tree).expect("a frame");
        event_loop.set_control_flow(presenter.control_flow());
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.presenter = None;
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (mut tree, pointer) = (Tree::new(), Transform::translate(200.0, 150.0));
    let card = Layer::color(Color::hex(0x3366cc), rect(-100.0, -60.0, 200.0, 120.0));
    let card = tree.insert(tree.root(), card.with_transform(pointer))?;
    let caret = tree.insert(
        card,
        Layer::color(Color::WHITE, rect(-80.0, -40.0, 2.0, 20.0)),
    )?;
    let blink = Animation::between(Value::Opacity(1.0), Value::Opacity(0.0), 1.0)
        .with_easing(Easing::Steps(2, StepPosition::JumpNone))
        .with_iterations(f64::INFINITY);
    tree.animate(caret, blink)?;

    Ok(EventLoop::new()?.run_app(&mut App {
        tree,
        card,
        pointer,
        start: Instant::now(),
        presenter: None,
    })?)
}
