//! Typed readings of JSON values, with messages that say what was expected.

use std::borrow::Cow;
use std::fmt::Display;
use std::str::FromStr;

use plyfold_geometry::euclid::Box2D;
use plyfold_geometry::{Color, Transform};
use plyfold_tree::MAX_MAGNITUDE;
use plyfold_tree::animation::{SyntaxError, TransformList};

use super::Fault;
use super::color::{color_suggestion, parse_color};
use super::json::{Json, Kind};
use super::spelling::{field_suggestion, shortened, spells, suggestion};
use crate::keywords::Keywords;
use crate::{SceneErrorKind, limits};

/// A value, and the field that messages call it by.
#[derive(Clone, Copy)]
pub(super) struct Value<'a> {
    pub(super) json: Json<'a>,
    pub(super) field: &'static str,
}

impl<'a> Value<'a> {
    pub(super) fn fault(self, cause: impl ToString) -> Fault {
        Fault::new(SceneErrorKind::Invalid, self.json.offset(), cause)
    }

    pub(super) fn must_be(self, expected: &str) -> Fault {
        self.fault(format!(
            "`{}` must be {expected}, not {}",
            self.field,
            self.described()
        ))
    }

    fn described(self) -> Cow<'a, str> {
        match self.json.kind() {
            Kind::List => format!("a list of {}", self.json.children().count()).into(),
            Kind::Object => "an object".into(),
            _ => shortened(self.json.literal()),
        }
    }

    /// Itself, unless it is `null`.
    pub(super) fn given(self) -> Option<Self> {
        (self.json.kind() != Kind::Null).then_some(self)
    }

    /// Itself, under the name of another field.
    pub(super) fn called(self, field: &'static str) -> Self {
        Self { field, ..self }
    }

    pub(super) fn is_object(self) -> bool {
        self.json.kind() == Kind::Object
    }

    pub(super) fn is_list(self) -> bool {
        self.json.kind() == Kind::List
    }

    pub(super) fn bool(self) -> Result<bool, Fault> {
        let Kind::Bool(value) = self.json.kind() else {
            return Err(self.must_be("true or false"));
        };
        Ok(value)
    }

    pub(super) fn string(self) -> Result<Cow<'a, str>, Fault> {
        if self.json.kind() == Kind::String {
            Ok(self.json.unescaped())
        } else {
            Err(self.must_be("a string"))
        }
    }

    pub(super) fn number(self) -> Result<f64, Fault> {
        let number = (self.json.kind() == Kind::Number)
            .then(|| self.json.literal().parse::<f64>().ok())
            .flatten();
        match number {
            Some(number) if number.abs() <= MAX_MAGNITUDE => Ok(number),
            Some(_) => Err(self.must_be(&format!("from -{MAX_MAGNITUDE:e} to {MAX_MAGNITUDE:e}"))),
            None => Err(self.must_be("a number")),
        }
    }

    pub(super) fn number_where(
        self,
        expected: &str,
        holds: impl FnOnce(f64) -> bool,
    ) -> Result<f64, Fault> {
        let number = self.number()?;
        if holds(number) {
            Ok(number)
        } else {
            Err(self.must_be(expected))
        }
    }

    pub(super) fn amount(self) -> Result<f64, Fault> {
        self.number_where("0 or more", |number| number >= 0.0)
    }

    pub(super) fn whole(self) -> Result<usize, Fault> {
        Ok(self.number_where("a whole number, 0 or more", |number| {
            number >= 0.0 && number.fract() == 0.0
        })? as usize)
    }

    /// Any whole number of a type, whose largest is `most`. Plain digits are read exactly, however many.
    pub(super) fn unsigned<T: TryFrom<u64> + Display>(self, most: T) -> Result<T, Fault> {
        let digits = (self.json.kind() == Kind::Number).then(|| {
            let literal = self.json.literal();
            match literal.split_once('.') {
                Some((whole, zeros)) if zeros.bytes().all(|digit| digit == b'0') => {
                    whole.parse().ok()
                }
                _ => literal.parse().ok(),
            }
        });
        let whole = digits.flatten().or_else(|| {
            let number = self.number().ok()?;
            (number >= 0.0 && number.fract() == 0.0).then_some(number as u64)
        });
        whole
            .and_then(|whole| T::try_from(whole).ok())
            .ok_or_else(|| self.must_be(&format!("a whole number from 0 to {most}")))
    }

    pub(super) fn fraction(self) -> Result<f32, Fault> {
        Ok(self.number_where("from 0 to 1", |number| (0.0..=1.0).contains(&number))? as f32)
    }

    pub(super) fn list(self) -> Result<impl Iterator<Item = Self> + Clone, Fault> {
        if !self.is_list() {
            return Err(self.must_be("a list"));
        }
        Ok(self.json.children().map(move |json| Self { json, ..self }))
    }

    /// The items of a list of exactly `N`, which messages describe as `shape`.
    pub(super) fn items<const N: usize>(self, shape: &str) -> Result<[Self; N], Fault> {
        if !self.is_list() || self.json.children().count() != N {
            return Err(self.must_be(shape));
        }
        let mut items = [self; N];
        for (item, value) in items.iter_mut().zip(self.list()?) {
            *item = value;
        }
        Ok(items)
    }

    /// As [`items`](Self::items), for items of one kind.
    pub(super) fn array<T: Copy + Default, const N: usize>(
        self,
        shape: &str,
        read: impl Fn(Self) -> Result<T, Fault>,
    ) -> Result<[T; N], Fault> {
        let mut items = [T::default(); N];
        for (item, value) in items.iter_mut().zip(self.items::<N>(shape)?) {
            *item = read(value)?;
        }
        Ok(items)
    }

    pub(super) fn pair(self) -> Result<[f64; 2], Fault> {
        self.array("[x, y]", Self::number)
    }

    pub(super) fn rect<Space>(self) -> Result<Box2D<f64, Space>, Fault> {
        let [x, y, width, height] = self.array("[x, y, width, height]", Self::number)?;
        if width < 0.0 || height < 0.0 {
            return Err(self.fault(format!(
                "`{}` has the negative size {width} × {height}",
                self.field
            )));
        }
        Ok(plyfold_geometry::rect(x, y, width, height))
    }

    pub(super) fn transform(self) -> Result<Transform, Fault> {
        const SHAPE: &str = "a list of 6 or 16 numbers";
        match self.json.children().count() {
            _ if self.json.kind() == Kind::String => Ok(self.transform_list()?.to_transform()),
            6 => self.array(SHAPE, Self::number).map(Transform::from_affine),
            _ => self.array(SHAPE, Self::number).map(Transform::from_columns),
        }
    }

    /// A transform, with the functions that it is made of.
    pub(super) fn transform_list(self) -> Result<TransformList, Fault> {
        match self.json.kind() {
            Kind::String => self.css(),
            _ => self.transform().map(TransformList::from),
        }
    }

    /// A string in the syntax of CSS.
    pub(super) fn css<T: FromStr<Err = SyntaxError>>(self) -> Result<T, Fault> {
        let parsed = self.string()?.parse();
        parsed.map_err(|cause| self.fault(format!("`{}`: {cause}", self.field)))
    }

    pub(super) fn color(self) -> Result<Color, Fault> {
        let text = self
            .string()
            .unwrap_or_default()
            .trim()
            .to_ascii_lowercase();
        parse_color(&text).ok_or_else(|| {
            let mut fault = self.must_be("a colour such as \"#3366cc\" or \"#3366cc80\"");
            fault.cause += &color_suggestion(&text).unwrap_or_default();
            fault
        })
    }

    pub(super) fn keyword<T: Copy>(self, keywords: Keywords<T>) -> Result<T, Fault> {
        let (text, names) = (
            self.string().unwrap_or_default(),
            keywords.iter().map(|&(name, _)| name),
        );
        keywords
            .iter()
            .find(|(name, _)| spells(&text, name))
            .map(|&(_, value)| value)
            .ok_or_else(|| {
                let mut fault = self.must_be(&format!(
                    "one of {}",
                    Vec::from_iter(names.clone()).join(", ")
                ));
                fault.cause += &suggestion(&text, names).unwrap_or_default();
                fault
            })
    }

    /// The keys and values of an object.
    pub(super) fn members(self, of: &str) -> Result<impl Iterator<Item = (Self, Self)>, Fault> {
        if self.json.kind() != Kind::Object {
            return Err(self.fault(format!("{of} must be an object, not {}", self.described())));
        }
        let mut children = self.json.children().map(move |json| Self { json, ..self });
        Ok(std::iter::from_fn(move || {
            Some((children.next()?, children.next()?))
        }))
    }

    /// One field of an object, whatever else is in it.
    pub(super) fn peek(self, field: &'static str) -> Option<Self> {
        let (_, value) = self
            .members("")
            .ok()?
            .find(|(key, _)| spells(&key.json.unescaped(), field))?;
        Self { field, ..value }.given()
    }

    /// The fields of an object that has no others, each at most once. `null` is kept.
    pub(super) fn fields_or_null<const N: usize>(
        self,
        of: &str,
        names: &[&'static str; N],
    ) -> Result<[Option<Self>; N], Fault> {
        let mut fields = [None; N];
        for (key, value) in self.members(of)? {
            let key_text = key.json.unescaped();
            let exact = names.iter().position(|&name| name == key_text);
            let Some(index) =
                exact.or_else(|| names.iter().position(|name| spells(&key_text, name)))
            else {
                let hint = field_suggestion(&key_text, names);
                return Err(key.fault(format!(
                    "{of} has no field `{}`{hint}",
                    shortened(&key_text).escape_debug()
                )));
            };
            if fields[index]
                .replace(Self {
                    field: names[index],
                    ..value
                })
                .is_some()
            {
                return Err(key.fault(format!("`{}` is given twice", names[index])));
            }
        }
        Ok(fields)
    }

    /// As [`fields_or_null`](Self::fields_or_null), where `null` is as good as absent.
    pub(super) fn fields<const N: usize>(
        self,
        of: &str,
        names: &[&'static str; N],
    ) -> Result<[Option<Self>; N], Fault> {
        Ok(self.fields_or_null(of, names)?.map(|field| field?.given()))
    }

    /// A field that this object must have.
    pub(super) fn needs(self, of: &str, name: &str, field: Option<Self>) -> Result<Self, Fault> {
        field.ok_or_else(|| self.fault(format!("{of} needs `{name}`")))
    }
}

/// Reads a field that may be absent.
pub(super) fn optional<'a, T>(
    field: Option<Value<'a>>,
    read: impl FnOnce(Value<'a>) -> Result<T, Fault>,
) -> Result<Option<T>, Fault> {
    field.and_then(Value::given).map(read).transpose()
}

/// Reads a list of masks, filters or shadows that may be absent.
pub(super) fn effects<'a, T>(
    list: Option<Value<'a>>,
    read: impl FnMut(Value<'a>) -> Result<T, Fault>,
) -> Result<Vec<T>, Fault> {
    let Some(list) = list else {
        return Ok(Vec::new());
    };
    let count = list.list()?.count();
    if count > limits::EFFECTS {
        let cause = format!(
            "there are {count} `{}`, past the limit of {}",
            list.field,
            limits::EFFECTS
        );
        return Err(Fault::limit(list.json.offset(), cause));
    }
    list.list()?.map(read).collect()
}

/// Reads a keyword that may be absent.
pub(super) fn keyword<T: Copy>(
    field: Option<Value<'_>>,
    keywords: Keywords<T>,
) -> Result<Option<T>, Fault> {
    optional(field, |value| value.keyword(keywords))
}
