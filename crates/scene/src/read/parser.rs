//! From JSON with comments and trailing commas to a flat list of tokens.
//!
//! Nothing here recurses, so no file can overflow the stack.

use super::Fault;
use super::spelling::shortened;
use crate::{SceneErrorKind, limits};

/// A layer takes two levels; the rest is for the edit around it and the fields inside it.
const MAX_NESTING: usize = 2 * limits::DEPTH + 16;

#[derive(Clone, Copy)]
pub(super) struct Token {
    /// Where it starts in the text. The byte there tells its kind.
    pub(super) start: u32,
    /// Of a list or an object, the token after all inside it. Of the rest, where it ends in the
    /// text.
    pub(super) end: u32,
}

/// The tokens of the one value that `text` holds.
pub(super) fn parse(text: &str) -> Result<Vec<Token>, Fault> {
    let mut parser = Parser {
        text,
        at: 0,
        tokens: Vec::new(),
        open: Vec::new(),
    };
    parser.run()?;
    Ok(parser.tokens)
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    tokens: Vec<Token>,
    /// The lists and objects that are not closed yet, and the byte that would close each.
    open: Vec<(usize, u8)>,
}

impl Parser<'_> {
    fn run(&mut self) -> Result<(), Fault> {
        let mut after_value = self.value()?;
        while let Some(&(container, closer)) = self.open.last() {
            if self.eat(closer)? {
                self.tokens[container].end = self.tokens.len() as u32;
                self.open.pop();
                after_value = true;
            } else if after_value {
                self.expect(
                    b',',
                    if closer == b']' {
                        "`,` or `]`"
                    } else {
                        "`,` or `}`"
                    },
                )?;
                after_value = false;
            } else {
                if closer == b'}' {
                    self.key()?;
                }
                after_value = self.value()?;
            }
        }
        if self.peek()?.is_some() {
            Err(self.unexpected("the end of the file"))
        } else {
            Ok(())
        }
    }

    fn key(&mut self) -> Result<(), Fault> {
        if self.peek()? != Some(b'"') {
            return Err(self.unexpected("a field's name in double quotes, or `}`"));
        }
        self.value()?;
        self.expect(b':', "`:`")
    }

    /// Reads a whole value and returns true, or opens a list or an object.
    fn value(&mut self) -> Result<bool, Fault> {
        let (first, start) = (self.peek()?, self.at);
        if self.tokens.len() == limits::VALUES {
            return Err(Fault::limit(
                start,
                format!(
                    "the file has more than the limit of {} values",
                    limits::VALUES
                ),
            ));
        }
        match first {
            Some(b'[' | b'{') if self.open.len() == MAX_NESTING => {
                return Err(Fault::too_deep(start));
            }
            Some(opener @ (b'[' | b'{')) => {
                self.open
                    .push((self.tokens.len(), if opener == b'[' { b']' } else { b'}' }));
                self.at += 1;
            }
            Some(b'"') => self.string()?,
            _ => {
                let word = self.word();
                if !is_literal(word) {
                    return Err(self.unexpected("a value"));
                }
                self.at += word.len();
            }
        }
        self.tokens.push(Token {
            start: start as u32,
            end: self.at as u32,
        });
        Ok(!matches!(first, Some(b'[' | b'{')))
    }

    fn string(&mut self) -> Result<(), Fault> {
        let mut at = self.at + 1;
        loop {
            match self.text.as_bytes().get(at) {
                Some(b'"') => break,
                Some(b'\\') => at += 2,
                None | Some(b'\n' | b'\r') => {
                    return Err(self.fault("this string does not end on its line"));
                }
                Some(_) => at += 1,
            }
        }
        self.at = at + 1;
        Ok(())
    }

    fn word(&self) -> &str {
        let rest = &self.text[self.at..];
        &rest[..rest
            .bytes()
            .take_while(|byte| byte.is_ascii_alphanumeric() || b"+-._".contains(byte))
            .count()]
    }

    /// The next byte after space and comments.
    fn peek(&mut self) -> Result<Option<u8>, Fault> {
        loop {
            let rest = &self.text[self.at..];
            self.at += match rest.as_bytes() {
                [b' ' | b'\n' | b'\r' | b'\t', ..] => 1,
                [b'/', b'/', ..] => rest.find(['\n', '\r']).unwrap_or(rest.len()),
                [b'/', b'*', ..] => {
                    rest[2..]
                        .find("*/")
                        .ok_or_else(|| self.fault("this comment never ends"))?
                        + 4
                }
                [0x1a | 0x80.., ..] if rest.starts_with(is_blank) => rest.ceil_char_boundary(1),
                bytes => return Ok(bytes.first().copied()),
            };
        }
    }

    fn eat(&mut self, byte: u8) -> Result<bool, Fault> {
        let is_next = self.peek()? == Some(byte);
        self.at += usize::from(is_next);
        Ok(is_next)
    }

    fn expect(&mut self, byte: u8, expected: &str) -> Result<(), Fault> {
        if self.eat(byte)? {
            Ok(())
        } else {
            Err(self.unexpected(expected))
        }
    }

    fn unexpected(&self, expected: &str) -> Fault {
        let found = match (self.text[self.at..].chars().next(), self.word()) {
            (None, _) => "the end of the file".to_owned(),
            (Some(character), "") => format!("{character:?}"),
            (_, word) => format!("`{}`", shortened(word)),
        };
        self.fault(&format!("expected {expected}, found {found}"))
    }

    fn fault(&self, cause: &str) -> Fault {
        Fault::new(SceneErrorKind::Syntax, self.at, cause)
    }
}

/// What pasting and old editors leave between values, unseen.
fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{1a}' | '\u{200b}' | '\u{feff}')
}

/// Whether it is a number, or one of JSON's three words in any case.
fn is_literal(word: &str) -> bool {
    // Rust would also take `inf` and `NaN`.
    let is_number = word.ends_with(|last: char| last.is_ascii_digit() || last == '.')
        && word.parse::<f64>().is_ok();
    is_number
        || ["null", "true", "false"]
            .iter()
            .any(|literal| word.eq_ignore_ascii_case(literal))
}
