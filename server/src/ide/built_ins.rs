//! The built-in functions, procedures and constants (clauses 14 to 16), for hover, completion and signatures.

use crate::syntax::ast::BuiltIn;

pub struct Entry {
    pub name: &'static str,
    pub parameters: &'static [&'static str],
    /// The type of the result. It is empty for a procedure.
    pub result: &'static str,
    pub text: &'static str,
}

impl Entry {
    pub fn signature(&self) -> String {
        let mut signature = self.name.to_owned();
        if !self.parameters.is_empty() {
            signature += &format!("({})", self.parameters.join("; "));
        }
        if !self.result.is_empty() {
            signature += &format!(" : {}", self.result);
        }
        signature
    }
}

/// Returns the built-in that has this name in upper case.
pub fn entry(name: &str) -> Option<Entry> {
    let constant = |name, result, text| Some(Entry { name, parameters: &[], result, text });
    match name {
        "PI" => constant("PI", "REAL", "The ratio of a circle's circumference to its diameter."),
        "CONST_E" => constant("CONST_E", "REAL", "The base of the natural logarithm."),
        "SELF" => constant("SELF", "", "The instance or value that the rule or derivation is about."),
        "?" => constant("?", "", "The indeterminate value: an absent attribute, or no upper bound."),
        _ => BuiltIn::from_text(name).map(callable),
    }
}

fn callable(built_in: BuiltIn) -> Entry {
    use BuiltIn::*;
    const NUMBER: &[&str] = &["v : NUMBER"];
    const AGGREGATE: &[&str] = &["v : AGGREGATE OF GENERIC"];
    let (parameters, result, text): (&[&str], _, _) = match built_in {
        Abs => (NUMBER, "NUMBER", "The number without its sign."),
        Acos => (NUMBER, "REAL", "The angle from 0 to PI whose cosine is v."),
        Asin => (NUMBER, "REAL", "The angle from -PI/2 to PI/2 whose sine is v."),
        Atan => {
            (&["v1 : NUMBER", "v2 : NUMBER"], "REAL", "The angle from -PI/2 to PI/2 whose tangent is v1/v2.")
        }
        BLength => (&["v : BINARY"], "INTEGER", "How many bits it has."),
        Cos => (NUMBER, "REAL", "The cosine of an angle in radians."),
        Exists => {
            (&["v : GENERIC"], "BOOLEAN", "FALSE if the value is indeterminate, as an absent attribute is.")
        }
        Exp => (NUMBER, "REAL", "CONST_E to the power v."),
        Format => (
            &["n : NUMBER", "f : STRING"],
            "STRING",
            "The number as text, laid out by a pattern such as '+7I' or '8.2F'.",
        ),
        HiBound => (AGGREGATE, "INTEGER", "The upper bound that its type declares."),
        HiIndex => (
            AGGREGATE,
            "INTEGER",
            "The last index: an array's upper bound, and otherwise the number of elements.",
        ),
        Length => (&["v : STRING"], "INTEGER", "How many characters it has."),
        LoBound => (AGGREGATE, "INTEGER", "The lower bound that its type declares."),
        Log => (NUMBER, "REAL", "The natural logarithm."),
        Log10 => (NUMBER, "REAL", "The logarithm to base 10."),
        Log2 => (NUMBER, "REAL", "The logarithm to base 2."),
        LoIndex => (AGGREGATE, "INTEGER", "The first index: an array's lower bound, and otherwise 1."),
        Nvl => (
            &["v : GENERIC : t", "substitute : GENERIC : t"],
            "GENERIC : t",
            "The value, or the substitute if the value is indeterminate.",
        ),
        Odd => (&["v : INTEGER"], "LOGICAL", "Whether it is not a multiple of 2."),
        RolesOf => (
            &["v : GENERIC_ENTITY"],
            "SET OF STRING",
            "Each attribute by which something refers to the instance, as 'SCHEMA.ENTITY.ATTRIBUTE'.",
        ),
        Sin => (NUMBER, "REAL", "The sine of an angle in radians."),
        SizeOf => (AGGREGATE, "INTEGER", "How many elements it has."),
        Sqrt => (NUMBER, "REAL", "The square root that is not negative."),
        Tan => (NUMBER, "REAL", "The tangent of an angle in radians."),
        TypeOf => (
            &["v : GENERIC"],
            "SET OF STRING",
            "The names of all the types that the value is of, in upper case: 'SCHEMA.TYPE', or a plain 'REAL'.",
        ),
        UsedIn => (
            &["t : GENERIC_ENTITY", "role : STRING"],
            "BAG OF GENERIC_ENTITY",
            "The instances that refer to t by the attribute 'SCHEMA.ENTITY.ATTRIBUTE', or by any for ''.",
        ),
        Value => (&["v : STRING"], "NUMBER", "The number that the text spells, or indeterminate."),
        ValueIn => (
            &["c : AGGREGATE OF GENERIC : t", "v : GENERIC : t"],
            "LOGICAL",
            "Whether an element is equal to v by value; IN asks for the same instance.",
        ),
        ValueUnique => (AGGREGATE, "LOGICAL", "Whether no two elements are equal by value."),
        Insert => (
            &["VAR l : LIST OF GENERIC : t", "e : GENERIC : t", "p : INTEGER"],
            "",
            "Puts e into the list after position p; 0 is the front.",
        ),
        Remove => (
            &["VAR l : LIST OF GENERIC", "p : INTEGER"],
            "",
            "Takes the element at position p out of the list.",
        ),
    };
    Entry { name: built_in.text(), parameters, result, text }
}
