//! Every shader parses and validates, with no more capabilities than WebGL2 has.

use wgpu::naga::front::wgsl;
use wgpu::naga::valid::{Capabilities, ValidationFlags, Validator};

const CONSTANTS: &str = "
    @group(0) @binding(0) var<uniform> rows: array<vec4<u32>, 1024>;
    fn constant_row(address: u32) -> vec4<u32> { return rows[address]; }
";

fn entry_points(source: &str, capabilities: Capabilities) -> Vec<String> {
    let module = wgsl::parse_str(source).unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
    let checked = Validator::new(ValidationFlags::all(), capabilities).validate(&module);
    checked.unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
    module.entry_points.into_iter().map(|entry| entry.name).collect()
}

#[test]
fn the_item_shader_is_valid() {
    let source = plyfold_shaders::item_shader(CONSTANTS, false, None);
    assert_eq!(entry_points(&source, Capabilities::empty()), ["vertex", "fragment"]);
}

#[test]
fn the_item_shader_is_valid_with_dual_source_blending() {
    let source = plyfold_shaders::item_shader(CONSTANTS, true, None);
    assert_eq!(entry_points(&source, Capabilities::DUAL_SOURCE_BLENDING), ["vertex", "fragment", "subpixel_fragment"]);
}

#[test]
fn the_copy_shader_is_valid() {
    assert_eq!(entry_points(plyfold_shaders::COPY, Capabilities::empty()), ["vertex", "fragment"]);
}
