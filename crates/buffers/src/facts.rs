//! What a device says about itself, as a plain value.

use wgpu::{AdapterInfo, Backend, DownlevelFlags, Features, Limits};

/// All that a choice may depend on. A test can write one down for a device that it does not have.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DeviceFacts {
    /// Its back end, maker and driver.
    pub info: AdapterInfo,
    /// The features that it was opened with.
    pub features: Features,
    /// The limits that it was opened with.
    pub limits: Limits,
    /// Which parts of WebGPU it has. The limits do not always tell: wgpu copies those of one stage
    /// from another.
    pub flags: DownlevelFlags,
}

/// The version of an OpenGL context, as its major and minor number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GlVersion {
    /// OpenGL.
    Desktop(u8, u8),
    /// OpenGL ES. WebGL2 counts as 3.0.
    Embedded(u8, u8),
}

impl DeviceFacts {
    /// The facts as given.
    pub fn new(
        info: AdapterInfo,
        features: Features,
        limits: Limits,
        flags: DownlevelFlags,
    ) -> Self {
        Self {
            info,
            features,
            limits,
            flags,
        }
    }

    /// Those of an open device.
    pub fn of(device: &wgpu::Device) -> Self {
        // A device without wgpu-core under it is a browser's WebGPU, which lacks nothing.
        let flags = device
            .as_core()
            .map_or(DownlevelFlags::compliant(), |core| core.downlevel().flags);
        Self::new(
            device.adapter_info(),
            device.features(),
            device.limits(),
            flags,
        )
    }

    /// The version of OpenGL, on that back end. One that cannot be read counts as the oldest that
    /// wgpu runs on.
    pub fn gl_version(&self) -> Option<GlVersion> {
        let is_gl = self.info.backend == Backend::Gl;
        is_gl.then(|| GlVersion::parse(&self.info.driver_info).unwrap_or(GlVersion::Desktop(3, 3)))
    }
}

impl GlVersion {
    /// Whether it is at least `desktop`, or at least `embedded` if it is OpenGL ES.
    pub fn is_at_least(self, desktop: (u8, u8), embedded: (u8, u8)) -> bool {
        match self {
            Self::Desktop(major, minor) => (major, minor) >= desktop,
            Self::Embedded(major, minor) => (major, minor) >= embedded,
        }
    }

    /// Reads `GL_VERSION`, in which the driver's own words follow the numbers.
    fn parse(text: &str) -> Option<Self> {
        if text.starts_with("WebGL ") {
            return Some(Self::Embedded(3, 0));
        }
        let embedded = text.strip_prefix("OpenGL ES ");
        let mut numbers = embedded
            .unwrap_or(text)
            .split(|letter: char| !letter.is_ascii_digit());
        let major = numbers.next()?.parse().ok()?;
        let minor = numbers.next()?.parse().ok()?;
        Some(if embedded.is_some() {
            Self::Embedded(major, minor)
        } else {
            Self::Desktop(major, minor)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::GlVersion::{self, Desktop, Embedded};

    #[test]
    fn versions_are_read_as_each_maker_writes_them() {
        for (text, version) in [
            ("3.3 (Core Profile) Mesa 22.3.6", Some(Desktop(3, 3))),
            ("4.6.0 NVIDIA 550.120", Some(Desktop(4, 6))),
            ("4.0.0 - Build 10.18.10.5161", Some(Desktop(4, 0))),
            (
                "4.5.13399 Core Profile Context 15.201.1151.1008",
                Some(Desktop(4, 5)),
            ),
            ("OpenGL ES 3.2 v1.r26p0-01eac0", Some(Embedded(3, 2))),
            ("OpenGL ES 3.0.0 (ANGLE 2.1.19739)", Some(Embedded(3, 0))),
            ("WebGL 2.0 (OpenGL ES 3.0 Chromium)", Some(Embedded(3, 0))),
            ("", None),
            ("4", None),
        ] {
            assert_eq!(GlVersion::parse(text), version, "{text}");
        }
    }
}
