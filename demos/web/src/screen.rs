//! The canvas, and the device that draws on it.

use plyfold::wgpu::{self, Backends};
use plyfold::{Gpu, Options, PixelSize, SurfacePresenter};
use wasm_bindgen::JsCast;
use web_sys::{Element, Event, HtmlCanvasElement};

use crate::dom::{self, element};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Api {
    Best,
    WebGpu,
    WebGl2,
}

impl Api {
    pub(crate) const NAMED: &[(&str, Self)] = &[
        ("best", Self::Best),
        ("webgpu", Self::WebGpu),
        ("webgl2", Self::WebGl2),
    ];
}

/// `on_loss` is called if the browser takes the device away. The error is for the user.
pub(crate) async fn open(
    api: Api,
    on_loss: impl Fn() + Clone + Send + 'static,
) -> Result<SurfacePresenter, String> {
    let (choices, lack): (&[Backends], _) = match api {
        Api::Best => (
            &[Backends::BROWSER_WEBGPU, Backends::GL],
            "neither WebGPU nor WebGL2",
        ),
        Api::WebGpu => (&[Backends::BROWSER_WEBGPU], "no WebGPU"),
        Api::WebGl2 => (&[Backends::GL], "no WebGL2"),
    };
    let mut cause = String::new();
    for &backends in choices {
        match open_on(backends, on_loss.clone()).await {
            Ok(presenter) => return Ok(presenter),
            Err(error) => cause = error.to_string(),
        }
    }
    Err(format!(
        "This browser offers {lack}, so it cannot show the demo. Turn on its hardware acceleration, or try another.\n({cause})"
    ))
}

async fn open_on(
    backends: Backends,
    on_loss: impl Fn() + Clone + Send + 'static,
) -> Result<SurfacePresenter, plyfold::Error> {
    // A canvas keeps the first kind of context that it was asked for, so each try gets a new one.
    let old: Element = element("canvas");
    let canvas: HtmlCanvasElement = old
        .clone_node()
        .map_or(old.clone().into(), Into::<wasm_bindgen::JsValue>::into)
        .unchecked_into();
    _ = old.replace_with_with_node_1(&canvas);

    let (gpu, surface) =
        Gpu::for_surface(wgpu::SurfaceTarget::Canvas(canvas.clone()), backends).await?;
    let on_context_loss = on_loss.clone();
    dom::on(&canvas, "webglcontextlost", move |_: Event| {
        on_context_loss()
    });
    gpu.device().set_device_lost_callback(move |_, _| on_loss());
    SurfacePresenter::new(gpu, surface, Options::default())
}

pub(crate) fn describe(presenter: &SurfacePresenter) -> String {
    let info = presenter.gpu().adapter().get_info();
    let api = if info.backend == wgpu::Backend::Gl {
        "WebGL2"
    } else {
        "WebGPU"
    };
    [api, &info.name].join(" ").trim_end().to_owned()
}

/// The canvas in device pixels, and how many of those make a CSS pixel.
pub(crate) fn layout() -> (PixelSize, f64) {
    let (edges, ratio) = (
        element::<Element>("stage").get_bounding_client_rect(),
        dom::window().device_pixel_ratio(),
    );
    // As the browser snaps it, so that no pixel is resampled.
    let length = |from: f64, to: f64| ((to * ratio).round() - (from * ratio).round()) as u32;
    let size = PixelSize::new(
        length(edges.left(), edges.right()),
        length(edges.top(), edges.bottom()),
    );
    (size, ratio)
}
