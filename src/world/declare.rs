//! Macros that turn one line into a field, its default and its [`Declaration`].

use super::{kind::Kind, value::Value};

/// One setting, with the functions that read and write it in an `Owner`. The owner is always `World`;
/// it is a parameter so that the tables need not depend on the type that holds them.
pub(super) struct Declaration<Owner> {
    pub(super) key: &'static str,
    pub(super) label: &'static str,
    pub(super) unit: &'static str,
    pub(super) help: &'static str,
    pub(super) kind: Kind,
    pub(super) read: fn(&Owner) -> Value,
    pub(super) write: fn(&mut Owner, Value),
}

/// Holds one table of type `Section`.
pub(super) trait HasSection<Section> {
    fn section(&self) -> &Section;
    fn section_mut(&mut self) -> &mut Section;
}

/// Declares a table of the world file. Each line is
/// `field: type = default, "Label", "unit", kind, "Help.";`
macro_rules! section {
    (
        $(#[$meta:meta])* $name:ident in $table:ident {
            $($field:ident: $type:ty = $default:expr, $label:literal, $unit:literal, $kind:expr, $help:literal;)*
        }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq)]
        #[cfg_attr(feature = "renderer", derive(bevy::reflect::Reflect))]
        #[non_exhaustive]
        pub struct $name {
            $(
                #[doc = $help]
                #[doc = ""]
                #[doc = $unit]
                pub $field: $type,
            )*
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)* }
            }
        }

        impl $name {
            pub(super) fn declare<Owner>() -> Vec<$crate::world::declare::Declaration<Owner>>
            where
                Owner: $crate::world::declare::HasSection<Self>,
            {
                use $crate::world::value::Field;
                vec![$($crate::world::declare::Declaration {
                    key: concat!(stringify!($table), ".", stringify!($field)),
                    label: $label,
                    unit: $unit,
                    help: $help,
                    kind: $kind,
                    read: |owner: &Owner| owner.section().$field.to_value(),
                    write: |owner: &mut Owner, value| owner.section_mut().$field.assign(value),
                },)*]
            }
        }
    };
}

/// Declares an enum whose variants are spelt as words in the world file.
macro_rules! choice {
    ($(#[$meta:meta])* $name:ident { $($(#[$doc:meta])* $variant:ident = $word:literal,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[cfg_attr(feature = "renderer", derive(bevy::reflect::Reflect))]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$doc])* $variant,)*
        }

        impl $name {
            const KIND: $crate::world::kind::Kind = $crate::world::kind::Kind::Choice(&[$($word),*]);
        }

        impl $crate::world::value::Field for $name {
            fn to_value(&self) -> $crate::world::value::Value {
                $crate::world::value::Value::Text(match self { $(Self::$variant => $word,)* }.into())
            }

            fn assign(&mut self, value: $crate::world::value::Value) {
                match value {
                    $($crate::world::value::Value::Text(word) if word == $word => *self = Self::$variant,)*
                    _ => {}
                }
            }
        }
    };
}

pub(super) use {choice, section};
