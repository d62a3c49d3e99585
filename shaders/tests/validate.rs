//! Every shader validates with no more capabilities than WebGL2 has, and translates for Metal and
//! DX12, where the picture tests do not run.

use naga::back::pipeline_constants::process_overrides;
use naga::back::{PipelineConstants, hlsl, msl};
use naga::front::wgsl;
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{EntryPoint, Module};
use plyfold_shaders::{COPY, Features, VARYING_BYTES_PER_INSTANCE, item_shader};

/// Rows in a uniform buffer, a storage buffer and a texture.
const CONSTANTS: [&str; 3] = [
    "@group(0) @binding(0) var<uniform> rows: array<vec4<u32>, 1024>;
     fn constant_row(address: u32) -> vec4<u32> { return rows[address]; }",
    "@group(0) @binding(0) var<storage, read> rows: array<vec4<u32>>;
     fn constant_row(address: u32) -> vec4<u32> { return rows[address]; }",
    "@group(0) @binding(0) var rows: texture_2d<u32>;
     fn constant_row(address: u32) -> vec4<u32> { return textureLoad(rows, vec2(address, 0u), 0); }",
];

/// Checks the source with one override set, and names its entry points.
fn entry_points(
    source: &str,
    capabilities: Capabilities,
    (name, value): (&str, u32),
) -> Vec<String> {
    let module =
        wgsl::parse_str(source).unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
    let checked = Validator::new(ValidationFlags::all(), capabilities).validate(&module);
    let info = checked.unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
    let overrides = PipelineConstants::from_iter([(name.to_owned(), value.into())]);
    for EntryPoint { stage, name, .. } in &module.entry_points {
        let (module, info) =
            process_overrides(&module, &info, Some((*stage, name)), &overrides).unwrap();
        for translation in translations(&module, &info) {
            assert!(translation.contains(name), "{translation}");
        }
    }
    module
        .entry_points
        .into_iter()
        .map(|entry| entry.name)
        .collect()
}

/// For Metal 2.0 and shader model 5.1.
fn translations(module: &Module, info: &ModuleInfo) -> [String; 2] {
    let options = msl::Options {
        lang_version: (2, 0),
        ..Default::default()
    };
    let (metal, found) = msl::write_string(module, info, &options, &Default::default()).unwrap();
    found
        .entry_point_names
        .into_iter()
        .for_each(|name| _ = name.unwrap());
    let mut direct3d = String::new();
    let written = hlsl::Writer::new(&mut direct3d, &Default::default(), &Default::default())
        .write(module, info, None);
    written
        .unwrap()
        .entry_point_names
        .into_iter()
        .for_each(|name| _ = name.unwrap());
    [metal, direct3d]
}

#[test]
fn the_item_shader_is_valid_with_any_features_and_constants() {
    for (constants, features) in CONSTANTS
        .into_iter()
        .flat_map(|rows| [(rows, 0), (rows, Features::all().bits())])
    {
        let found = entry_points(
            &item_shader(constants, false, None),
            Capabilities::empty(),
            ("FEATURES", features),
        );
        assert_eq!(found, ["vertex", "fragment"]);
    }
}

#[test]
fn the_item_shader_is_valid_with_dual_source_blending() {
    let (source, features) = (
        item_shader(CONSTANTS[0], true, None),
        ("FEATURES", Features::all().bits()),
    );
    let found = entry_points(&source, Capabilities::DUAL_SOURCE_BLENDING, features);
    assert_eq!(found, ["vertex", "fragment", "subpixel_fragment"]);
}

#[test]
fn the_stated_size_of_the_varyings_is_the_shader_s() {
    let module = wgsl::parse_str(&item_shader(CONSTANTS[0], false, None)).unwrap();
    let vertex = module
        .entry_points
        .iter()
        .find(|entry| entry.name == "vertex")
        .unwrap();
    let result = &module.types[vertex.function.result.as_ref().unwrap().ty].inner;
    let naga::TypeInner::Struct { members, .. } = result else {
        panic!("{result:?} is no struct")
    };
    let bytes: u32 = members
        .iter()
        .map(|member| module.types[member.ty].inner.size(module.to_ctx()))
        .sum();
    assert_eq!(VARYING_BYTES_PER_INSTANCE, 4 * bytes);
}

#[test]
fn the_copy_shader_is_valid() {
    assert_eq!(
        entry_points(COPY, Capabilities::empty(), ("TARGET_ENCODES", 1)),
        ["whole", "part", "fragment"]
    );
}

#[test]
fn a_caller_may_declare_any_name_that_the_shader_has() {
    let own = wgsl::parse_str(&item_shader(CONSTANTS[0], true, None)).unwrap();
    let functions = own.functions.iter().map(|(_, it)| &it.name);
    let types = own.types.iter().map(|(_, it)| &it.name);
    let constants = own.constants.iter().map(|(_, it)| &it.name);
    let variables = own.global_variables.iter().map(|(_, it)| &it.name);
    let names = functions.chain(types).chain(constants).chain(variables);
    let names = names.flatten().map(String::as_str).chain(["PAINTS"]);

    let mut custom =
        "fn content(at: vec2f, parameters: array<vec4f, 4>) -> vec4f { return at.xyxy; }\n"
            .to_owned();
    let forms = [
        "fn @() {}",
        "struct @ { a: f32 }",
        "const @ = 1;",
        "var<private> @: f32;",
    ];
    for (name, form) in names
        .filter(|&name| name != "content")
        .zip(forms.iter().cycle())
    {
        custom += &form.replace('@', name);
    }
    assert!(
        custom.contains(" Shadow") && custom.contains(" shade"),
        "{custom}"
    );
    let source = item_shader(CONSTANTS[0], true, Some(&custom));
    let features = ("FEATURES", Features::all().bits());
    let found = entry_points(&source, Capabilities::DUAL_SOURCE_BLENDING, features);
    assert_eq!(found, ["vertex", "fragment", "subpixel_fragment"]);
}
