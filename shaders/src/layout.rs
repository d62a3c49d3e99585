//! How a Rust type gets a twin in WGSL.
//!
//! Shaders read data in *rows* of four 32-bit words, since every kind of binding can give those.
//! [`record!`] declares a `#[repr(C)]` struct, and generates from its fields' offsets the WGSL that
//! takes it out of rows again. For a struct `BlurStep`, that is:
//!
//! | WGSL | Is |
//! | --- | --- |
//! | `struct BlurStep` | the same fields, with narrow integers widened |
//! | `BLUR_STEP_ROWS` | how many rows it takes |
//! | `unpack_blur_step(row0, row1)` | the struct that those rows hold |
//! | `load_blur_step(address)` | the struct at that row of the constants |
//!
//! A shader may load a whole record to use one field: compilers drop the rest.

use std::fmt::Write;

use bytemuck::{Pod, Zeroable};

/// Sixteen bytes: a `vec4<u32>` to the shader.
pub type Row = [u32; 4];

const ROW_BYTES: usize = size_of::<Row>();
const WORD_BYTES: usize = size_of::<u32>();

/// A struct that shaders can read.
pub trait Record: Pod {
    /// The rows that it takes. The last is padded with zeros.
    const ROWS: usize = size_of::<Self>().div_ceil(ROW_BYTES);

    /// Writes it over the first of `rows`.
    #[inline]
    fn write_to(&self, rows: &mut [Row]) {
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(rows);
        bytes[..size_of::<Self>()].copy_from_slice(bytemuck::bytes_of(self));
    }
}

/// A number from 0 to 1 in 16 bits: an `f32` to the shader.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(into = "f32"))]
#[repr(transparent)]
pub struct Unorm16(u16);

impl Unorm16 {
    /// One.
    pub const ONE: Self = Self(u16::MAX);

    /// The nearest to `value`.
    #[inline]
    pub fn new(value: f32) -> Self {
        Self((value * 65535.0 + 0.5) as u16)
    }
}

impl From<Unorm16> for f32 {
    fn from(value: Unorm16) -> Self {
        Self::from(value.0) / 65535.0
    }
}

/// A type that a record's field may have.
pub(crate) trait Field {
    /// Whether two to four of it make a WGSL vector.
    const IS_SCALAR: bool = false;

    fn wgsl_type() -> String;

    /// The expression that reads one from `row0`, `row1` and so on, starting at this byte.
    fn wgsl_value(byte: usize) -> String;
}

/// The word that holds this byte.
fn word(byte: usize) -> String {
    let lane = ["x", "y", "z", "w"][byte % ROW_BYTES / WORD_BYTES];
    format!("row{}.{lane}", byte / ROW_BYTES)
}

/// The bit of its word at which this byte starts.
fn first_bit(byte: usize) -> usize {
    byte % WORD_BYTES * 8
}

macro_rules! scalar {
    ($rust:ty, $wgsl:literal, |$byte:ident| $value:expr) => {
        impl Field for $rust {
            const IS_SCALAR: bool = true;

            fn wgsl_type() -> String {
                $wgsl.to_owned()
            }

            fn wgsl_value($byte: usize) -> String {
                $value
            }
        }
    };
}

scalar!(u32, "u32", |byte| word(byte));
scalar!(f32, "f32", |byte| format!("bitcast<f32>({})", word(byte)));
scalar!(u8, "u32", |byte| {
    format!("(({} >> {}u) & 0xffu)", word(byte), first_bit(byte))
});
scalar!(u16, "u32", |byte| {
    format!("(({} >> {}u) & 0xffffu)", word(byte), first_bit(byte))
});
// Shifting it to the top of the word and back extends its sign.
scalar!(i16, "i32", |byte| {
    let to_top = 16 - first_bit(byte);
    format!("(bitcast<i32>({} << {to_top}u) >> 16u)", word(byte))
});
scalar!(Unorm16, "f32", |byte| {
    format!("(f32({}) / 65535.0)", u16::wgsl_value(byte))
});

impl<Element: Field, const LENGTH: usize> Field for [Element; LENGTH] {
    fn wgsl_type() -> String {
        if Element::IS_SCALAR && (2..=4).contains(&LENGTH) {
            format!("vec{LENGTH}<{}>", Element::wgsl_type())
        } else {
            format!("array<{}, {LENGTH}>", Element::wgsl_type())
        }
    }

    fn wgsl_value(byte: usize) -> String {
        let element = |index| Element::wgsl_value(byte + index * size_of::<Element>());
        let elements: Vec<_> = (0..LENGTH).map(element).collect();
        format!("{}({})", Self::wgsl_type(), elements.join(", "))
    }
}

/// A field of a record, as WGSL declares it.
pub(crate) struct Member {
    pub(crate) name: &'static str,
    pub(crate) wgsl_type: String,
}

/// The struct, the constant and the two functions of a record.
pub(crate) fn declare<R: Record + Field>(members: &[Member]) -> String {
    let name = R::wgsl_type();
    let lower = snake_case(&name);
    let upper = lower.to_uppercase();
    let for_each_row = |text: fn(usize) -> String| {
        let texts: Vec<_> = (0..R::ROWS).map(text).collect();
        texts.join(", ")
    };
    let parameters = for_each_row(|row| format!("row{row}: vec4<u32>"));
    let loads = for_each_row(|row| format!("constant_row(address + {row}u)"));

    let mut wgsl = format!("struct {name} {{\n");
    for Member { name, wgsl_type } in members {
        _ = writeln!(wgsl, "    {name}: {wgsl_type},");
    }
    _ = write!(
        wgsl,
        "}}\n\
         const {upper}_ROWS = {rows}u;\n\
         fn unpack_{lower}({parameters}) -> {name} {{\n    return {value};\n}}\n\
         fn load_{lower}(address: u32) -> {name} {{\n    return unpack_{lower}({loads});\n}}\n",
        rows = R::ROWS,
        value = R::wgsl_value(0),
    );
    wgsl
}

/// `ViewAlpha` as `view_alpha`.
pub(crate) fn snake_case(camel_case: &str) -> String {
    let mut text = String::new();
    for letter in camel_case.chars() {
        if letter.is_ascii_uppercase() && !text.is_empty() {
            text.push('_');
        }
        text.push(letter.to_ascii_lowercase());
    }
    text
}

/// Declares structs that shaders can read, and a function `records_wgsl` that gives their twins.
macro_rules! record {
    ($(
        $(#[$about:meta])*
        pub struct $name:ident {
            $($(#[$about_field:meta])* pub $field:ident: $type:ty,)+
        }
    )+) => {
        $(
            $(#[$about])*
            #[derive(Clone, Copy, Debug, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
            #[cfg_attr(feature = "serde", derive(serde::Serialize))]
            #[repr(C)]
            pub struct $name {
                $($(#[$about_field])* pub $field: $type,)+
            }

            impl $crate::layout::Record for $name {}

            impl $crate::layout::Field for $name {
                fn wgsl_type() -> String {
                    stringify!($name).to_owned()
                }

                fn wgsl_value(byte: usize) -> String {
                    let values = [$(
                        <$type as $crate::layout::Field>::wgsl_value(
                            byte + std::mem::offset_of!($name, $field),
                        )
                    ),+];
                    format!("{}({})", stringify!($name), values.join(", "))
                }
            }
        )+

        pub(crate) fn records_wgsl() -> String {
            [$(
                $crate::layout::declare::<$name>(&[$(
                    $crate::layout::Member {
                        name: stringify!($field),
                        wgsl_type: <$type as $crate::layout::Field>::wgsl_type(),
                    }
                ),+])
            ),+]
            .concat()
        }
    };
}

/// Declares an enum whose variants shaders know by number, as `PREFIX_VARIANT`.
macro_rules! numbered {
    (
        $(#[$about:meta])*
        pub enum $name:ident as $prefix:literal {
            $($(#[$about_variant:meta])* $variant:ident,)+
        }
    ) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[repr(u8)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$about_variant])* $variant,)+
        }

        impl $name {
            /// Every variant, in the order of their numbers.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// Its name in lower case, with `_` between words.
            pub fn name(self) -> String {
                $crate::layout::snake_case(&format!("{self:?}"))
            }

            pub(crate) fn wgsl() -> String {
                let constant = |&variant: &Self| {
                    let name = variant.name().to_uppercase();
                    format!("const {}_{name} = {}u;\n", $prefix, variant as u8)
                };
                Self::ALL.iter().map(constant).collect()
            }
        }
    };
}

pub(crate) use {numbered, record};

#[cfg(test)]
#[expect(unreachable_pub, reason = "the macro declares public structs")]
mod tests {
    use super::*;

    record! {
        pub struct Inner {
            pub at: [i16; 2],
        }

        pub struct TwoRows {
            pub weights: [f32; 3],
            pub count: u16,
            pub page: u8,
            pub kind: u8,
            pub inner: Inner,
        }
    }

    #[test]
    fn a_twin_reads_each_field_where_rust_wrote_it() {
        let mut rows = [Row::default(); TwoRows::ROWS];
        let record = TwoRows {
            weights: [1.0, 0.0, 0.0],
            count: 0x0102,
            page: 3,
            kind: 4,
            inner: Inner { at: [-1, 5] },
        };
        record.write_to(&mut rows);
        let first_row = [1_f32.to_bits(), 0, 0, 0x0403_0102];
        assert_eq!(rows, [first_row, [0x0005_ffff, 0, 0, 0]]);

        let wgsl = records_wgsl();
        for expected in [
            "struct TwoRows {\n    weights: vec3<f32>,\n    count: u32,\n",
            "const TWO_ROWS_ROWS = 2u;",
            "bitcast<f32>(row0.z)), ((row0.w >> 0u) & 0xffffu), ((row0.w >> 16u) & 0xffu), ",
            "((row0.w >> 24u) & 0xffu), Inner(vec2<i32>((bitcast<i32>(row1.x << 16u) >> 16u), ",
            "(bitcast<i32>(row1.x << 0u) >> 16u))));",
            "unpack_two_rows(constant_row(address + 0u), constant_row(address + 1u))",
        ] {
            assert!(wgsl.contains(expected), "no {expected:?} in {wgsl}");
        }
    }
}
