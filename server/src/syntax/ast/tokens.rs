//! The keywords and operators that the tree keeps.

/// Defines an enum of keywords or operators, with the conversions from and to their text.
macro_rules! token_enum {
    ($name:ident { $($variant:ident $text:literal),* $(,)? }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name { $($variant),* }

        impl $name {
            pub const ALL: &[$name] = &[$($name::$variant),*];

            pub fn from_text(text: &str) -> Option<$name> {
                match text {
                    $($text => Some($name::$variant),)*
                    _ => None,
                }
            }

            pub fn text(self) -> &'static str {
                match self { $($name::$variant => $text),* }
            }
        }
    };
}

token_enum!(SimpleType {
    Binary "BINARY", Boolean "BOOLEAN", Integer "INTEGER", Logical "LOGICAL", Number "NUMBER", Real "REAL",
    String "STRING",
});

token_enum!(AggregateKind { Any "AGGREGATE", Array "ARRAY", Bag "BAG", List "LIST", Set "SET" });

token_enum!(Operator {
    Not "NOT", Power "**", Times "*", Divide "/", Div "DIV", Mod "MOD", And "AND", Combine "||", Plus "+",
    Minus "-", Or "OR", Xor "XOR", Equal "=", NotEqual "<>", Less "<", LessOrEqual "<=", Greater ">",
    GreaterOrEqual ">=", Same ":=:", NotSame ":<>:", In "IN", Like "LIKE",
});

impl Operator {
    pub fn is_comparison(self) -> bool {
        use Operator::*;
        matches!(
            self,
            Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual | Same | NotSame | In | Like
        )
    }
}

token_enum!(BuiltIn {
    Abs "ABS", Acos "ACOS", Asin "ASIN", Atan "ATAN", BLength "BLENGTH", Cos "COS", Exists "EXISTS", Exp "EXP",
    Format "FORMAT", HiBound "HIBOUND", HiIndex "HIINDEX", Length "LENGTH", LoBound "LOBOUND", Log "LOG",
    Log10 "LOG10", Log2 "LOG2", LoIndex "LOINDEX", Nvl "NVL", Odd "ODD", RolesOf "ROLESOF", Sin "SIN",
    SizeOf "SIZEOF", Sqrt "SQRT", Tan "TAN", TypeOf "TYPEOF", UsedIn "USEDIN", Value "VALUE",
    ValueIn "VALUE_IN", ValueUnique "VALUE_UNIQUE", Insert "INSERT", Remove "REMOVE",
});

impl SimpleType {
    pub fn is_logical(self) -> bool {
        matches!(self, SimpleType::Boolean | SimpleType::Logical)
    }

    pub fn is_number(self) -> bool {
        matches!(self, SimpleType::Integer | SimpleType::Real | SimpleType::Number)
    }
}
