//! A kind of content of the caller's own, in WGSL.

use std::fmt;
use std::sync::Arc;

use plyfold_geometry::Rect;

/// WGSL that says what colour each point of a layer has. Clones are the same shader, and share
/// their pipelines.
///
/// It defines this function, which takes a point in the layer's space and gives a premultiplied,
/// sRGB-encoded colour:
///
/// ```wgsl
/// fn content(at: vec2f, parameters: array<vec4f, 4>) -> vec4f
/// ```
///
/// It is compiled into the compositor's own shader, so its layers share draw calls with all others
/// and take every effect. It cannot declare bindings or take derivatives. A frame that shows WGSL
/// which does not compile fails with the compiler's message. Scene files cannot hold a shader, and
/// the reference renderer draws nothing for one.
#[derive(Clone)]
pub struct Shader {
    id: u64,
    wgsl: Arc<str>,
}

impl Shader {
    /// A shader with this source.
    pub fn new(wgsl: impl Into<Arc<str>>) -> Self {
        Self {
            id: crate::unique(),
            wgsl: wgsl.into(),
        }
    }

    /// A number that only clones share.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// Its source.
    pub fn wgsl(&self) -> &str {
        &self.wgsl
    }
}

impl PartialEq for Shader {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl fmt::Debug for Shader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Shader").field(&self.id).finish()
    }
}

/// A rectangle that a [`Shader`] fills.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ShaderContent {
    /// What fills it.
    pub shader: Shader,
    /// Where it shows.
    pub rect: Rect,
    /// What the shader is given. Default: zeros.
    pub parameters: [[f32; 4]; 4],
    /// The caller's promise that every alpha is 1, so that it hides what is behind it. Default:
    /// false.
    pub opaque: bool,
}

impl ShaderContent {
    /// Fills `rect` with `shader`.
    pub fn new(shader: Shader, rect: Rect) -> Self {
        Self {
            shader,
            rect,
            parameters: Default::default(),
            opaque: false,
        }
    }

    /// Sets [`parameters`](Self::parameters).
    #[must_use]
    pub fn with_parameters(self, parameters: [[f32; 4]; 4]) -> Self {
        Self { parameters, ..self }
    }

    /// Sets [`opaque`](Self::opaque).
    #[must_use]
    pub fn with_opaque(self, opaque: bool) -> Self {
        Self { opaque, ..self }
    }
}
