//! A window with a card that follows the pointer. While nothing moves, it sleeps.

use std::sync::Arc;

use plyfold::winit::application::ApplicationHandler;
use plyfold::winit::event::WindowEvent;
use plyfold::winit::event_loop::{ActiveEventLoop, EventLoop};
use plyfold::winit::window::{Window, WindowId};
use plyfold::{
    Color, Filter, Layer, LayerId, Options, Presenter, RoundedRect, Transform, Tree, Vector, rect,
};

struct App {
    tree: Tree,
    card: LayerId,
    presenter: Option<Presenter>,
}

impl ApplicationHandler for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if let Some(presenter) = &mut self.presenter {
            return presenter.resume();
        }
        let window = event_loop
            .create_window(Window::default_attributes().with_title("plyfold"))
            .expect("a window");
        self.presenter =
            Some(Presenter::new(Arc::new(window), Options::default()).expect("a graphics device"));
    }

    fn suspended(&mut self, _: &ActiveEventLoop) {
        self.presenter.iter_mut().for_each(Presenter::suspend);
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        self.presenter
            .iter_mut()
            .for_each(|presenter| presenter.handle_event(&event));
        match event {
            WindowEvent::CursorMoved { position, .. } => {
                self.tree
                    .set_transform(self.card, Transform::translate(position.x, position.y))
                    .expect("a position");
            }
            // While the user drags the window's edge, Windows and macOS may send nothing else.
            WindowEvent::RedrawRequested => self.about_to_wait(event_loop),
            WindowEvent::CloseRequested => event_loop.exit(),
            _ => {}
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let Some(presenter) = &mut self.presenter else {
            return;
        };
        presenter.draw(&self.tree).expect("a frame");
        event_loop.set_control_flow(presenter.control_flow());
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.presenter = None;
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (mut tree, shape) = (
        Tree::new(),
        RoundedRect::new(rect(-100.0, -60.0, 200.0, 120.0), 16.0),
    );
    let shadow = Filter::drop_shadow(Vector::new(0.0, 8.0), 10.0, Color::BLACK.with_alpha(110));
    let card = Layer::group()
        .with_filter(shadow)
        .with_transform(Transform::translate(200.0, 150.0));
    let card = tree.insert(tree.root(), card)?;
    tree.insert(
        card,
        Layer::color(Color::hex(0x3366cc), shape.rect).with_clip(shape),
    )?;
    Ok(EventLoop::new()?.run_app(&mut App {
        tree,
        card,
        presenter: None,
    })?)
}
