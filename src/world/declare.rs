//! Macros that turn one declaration into a field, its default and its [`Setting`](super::Setting).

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
            pub(super) fn declare(stage: $crate::world::setting::Stage) -> Vec<$crate::world::Setting> {
                use $crate::world::value::Field;
                vec![$($crate::world::Setting {
                    key: concat!(stringify!($table), ".", stringify!($field)),
                    label: $label,
                    unit: $unit,
                    help: $help,
                    kind: $kind,
                    stage,
                    read: |world| world.$table.$field.to_value(),
                    write: |world, value| world.$table.$field.assign(value),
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
        #[non_exhaustive]
        pub enum $name {
            $($(#[$doc])* $variant,)*
        }

        impl $name {
            const KIND: $crate::world::Kind = $crate::world::Kind::Choice(&[$($word),*]);
        }

        impl $crate::world::value::Field for $name {
            fn to_value(&self) -> $crate::world::Value {
                $crate::world::Value::Text(match self { $(Self::$variant => $word,)* }.into())
            }

            fn assign(&mut self, value: $crate::world::Value) {
                match value {
                    $($crate::world::Value::Text(word) if word == $word => *self = Self::$variant,)*
                    _ => {}
                }
            }
        }
    };
}

/// Declares `World` from its tables, each with the stage of work that it affects.
macro_rules! world {
    ($($table:ident: $type:ty => $stage:ident,)*) => {
        /// Everything that decides the land and its look. The default has every optional stage off.
        #[derive(Clone, Debug, Default, PartialEq)]
        #[non_exhaustive]
        pub struct World {
            /// A title, which does not affect the land.
            pub name: String,
            /// Picks one of the worlds that the other settings describe.
            pub seed: Seed,
            $(
                #[doc = concat!("The `[", stringify!($table), "]` table.")]
                pub $table: $type,
            )*
            /// Named places.
            pub bookmarks: Vec<Bookmark>,
        }

        fn declared_settings() -> Vec<Setting> {
            let mut all = Setting::top_level();
            $(all.extend(<$type>::declare(Stage::$stage));)*
            all
        }
    };
}

pub(super) use {choice, section, world};
