//! Two windows with a tree each, one device, and one image, which is uploaded once.

use std::error::Error;
use std::sync::Arc;

use plyfold::winit::application::ApplicationHandler;
use plyfold::winit::dpi::LogicalPosition;
use plyfold::winit::event::WindowEvent;
use plyfold::winit::event_loop::{ActiveEventLoop, EventLoop};
use plyfold::winit::window::{Window, WindowId};
use plyfold::{AlphaMode, Image, Layer, Presenter, SharedImage, TexelSize, Tree, rect};

struct App {
    image: SharedImage,
    windows: Vec<(Presenter, Tree)>,
}

impl App {
    fn open(&mut self, event_loop: &ActiveEventLoop, side: f64) -> Result<(), Box<dyn Error>> {
        let mut tree = Tree::new();
        let image = tree.add_shared_image(&self.image);
        tree.insert(
            tree.root(),
            Layer::image(image, rect(20.0, 20.0, side, side)),
        )?;

        let (title, corner) = [("plyfold", 0), ("The same image", 200)][self.windows.len()];
        let attributes = Window::default_attributes()
            .with_title(title)
            .with_position(LogicalPosition::new(corner, corner));
        let builder = Presenter::builder(Arc::new(event_loop.create_window(attributes)?));
        let presenter = match self.windows.first() {
            Some((first, _)) => builder.beside(first).open()?,
            None => builder.open()?,
        };
        self.windows.push((presenter, tree));
        Ok(())
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        for side in [512.0, 400.0] {
            self.open(event_loop, side).expect("a window");
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, id: WindowId, event: WindowEvent) {
        for (presenter, _) in &mut self.windows {
            if presenter.window().id() == id {
                presenter.handle_event(&event);
            }
        }
        if event == WindowEvent::CloseRequested {
            event_loop.exit();
        }
    }

    fn about_to_wait(&mut self, _: &ActiveEventLoop) {
        for ((presenter, tree), number) in self.windows.iter_mut().zip(1..) {
            let report = presenter.draw(tree).expect("a frame");
            if report.draw_calls > 0 {
                println!(
                    "Window {number} uploaded {} KiB.",
                    report.uploaded_bytes >> 10
                );
            }
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.windows.clear();
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let texel = |index: u32| [(index / 2) as u8, (index / 1024) as u8, 200, 255];
    let texels = (0..512 * 512).flat_map(texel).collect();
    let image = Image::from_rgba(TexelSize::splat(512), texels, AlphaMode::Straight)?;
    Ok(EventLoop::new()?.run_app(&mut App {
        image: SharedImage::new(image),
        windows: Vec::new(),
    })?)
}
