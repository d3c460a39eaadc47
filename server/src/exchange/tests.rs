use super::{ExchangeFile, FaultKind, strings, write};

const HEADER: &str = "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
    FILE_SCHEMA(('KIT_MIM { 1 0 10303 }'));\nENDSEC;\n";

fn file(data: &str) -> ExchangeFile {
    ExchangeFile::parse(format!("{HEADER}DATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n"))
}

/// Returns the numbers of the instances that were read whole.
fn whole_instances(file: &ExchangeFile) -> Vec<u64> {
    file.instances.iter().filter(|it| !it.records.is_empty()).map(|it| it.number).collect()
}

#[test]
fn all_kinds_of_value_are_read() {
    let file = file(
        "#1=A($,*,-3,1.5E-3,'it''s',\"0F\",.T.,(#5000000000,()),MASS(1.));/* it's, */#5000000000=(B()C(1));",
    );
    assert!(file.faults.is_empty(), "{:?}", file.faults);
    assert_eq!(file.schema_name().unwrap().0, "KIT_MIM");
    assert_eq!(whole_instances(&file), [1, 5_000_000_000]);
    assert_eq!(file.instances[0].records[0].parameters.len(), 9);
    assert!(file.instances[1].is_complex);
}

#[test]
fn a_broken_instance_costs_no_other() {
    for broken in [
        "#2=A(1,,2);",
        "#2=A('lost);",
        "#2=A((1);",
        "#2=A(1 /* it's; */ 2);",
        "#2 A();",
        "#2=A(.X);",
        "#2=A(é);",
    ] {
        let file = file(&format!("#1=A('a');\n{broken}\n#3=A('b');\n#4=A('c');"));
        assert_eq!(whole_instances(&file), [1, 3, 4], "{broken}");
        let errors: Vec<_> = file.faults.iter().filter(|it| it.kind == FaultKind::Syntax).collect();
        assert!(errors.len() == 1 && errors[0].instance == Some(2), "{broken}: {errors:?}");
    }
    assert_eq!(whole_instances(&file("#1=A(1,,2); #2=A(); #3=A()\n#4=A();")), [2, 3, 4]);
}

#[test]
fn a_file_may_end_anywhere() {
    let whole = format!("{HEADER}DATA;\n#1=A('é\\S\\'',(1.,#1)); /* c */\nENDSEC;\nEND-ISO-10303-21;");
    for (end, _) in whole.char_indices() {
        assert!(
            ExchangeFile::parse(whole[..end].to_owned()).faults.iter().any(|it| it.kind == FaultKind::Syntax),
            "{end}"
        );
    }
}

#[test]
fn nesting_has_a_limit() {
    let file = file(&format!("#1=A({});\n#2=A();", "(".repeat(100_000)));
    assert!(file.faults[0].message.contains("limit of 64 levels"));
    assert_eq!(whole_instances(&file), [2]);
}

#[test]
fn the_sections_of_edition_3_get_a_message() {
    let text = format!(
        "{HEADER}ANCHOR;<a>=#1;ENDSEC;REFERENCE;#9=<other.stp#b>;ENDSEC;DATA('one',('S'));#1=A(#9,@2);ENDSEC;DATA;#2=A();ENDSEC;\
        END-ISO-10303-21;SIGNATURE abc+/= ENDSEC;"
    );
    let file = ExchangeFile::parse(text);
    assert_eq!(file.faults.iter().map(|it| it.kind).collect::<Vec<_>>(), [FaultKind::Unsupported; 4]);
    assert_eq!(file.instances.iter().map(|it| it.number).collect::<Vec<_>>(), [9, 1, 2]);
}

#[test]
fn a_faulty_header_leaves_the_data() {
    let file = ExchangeFile::parse(format!(
        "{}DATA;#1=A();ENDSEC;END-ISO-10303-21;",
        HEADER.replace("(''),'2;1'", "'','2;1'")
    ));
    assert_eq!(file.faults.iter().map(|it| it.kind).collect::<Vec<_>>(), [FaultKind::Header]);
    assert_eq!(whole_instances(&file), [1]);
}

#[test]
fn escapes_are_decoded() {
    for (literal, text) in [
        (r"'a''b\\c'", r"a'b\c"),
        (r"'\S\''", "§"),
        (r"'\PE\\S\0'", "А"),
        (r"'\X\E4'", "ä"),
        (r"'\X2\D83DDE0000E9\X0\\X4\0001F600\X0\'", "😀é😀"),
        ("'two\r\nlines'", "twolines"),
    ] {
        let file = file(&format!("#1=A({literal});"));
        assert!(file.faults.is_empty(), "{literal}: {:?}", file.faults);
        assert_eq!(strings::decode(literal).text, text);
        assert_eq!(strings::decode(&strings::encode(text)).text, text);
    }
    assert!(strings::decode(r"'C:\path'").fault.is_some());
}

#[test]
fn numbers_and_bits_are_written_as_they_are_read() {
    assert_eq!([1.0, -2.5, 1e-7, 1.5e30].map(write::real), ["1.", "-2.5", "1.E-7", "1.5E30"]);
    for bits in ["", "1", "0101", "111011"] {
        assert_eq!(strings::decode_binary(&strings::encode_binary(bits)).unwrap(), bits);
    }
    assert_eq!(strings::decode_binary("\"23B\"").unwrap(), "111011");
}

#[test]
fn no_mutation_makes_the_reader_fail() {
    let original = format!(
        "{HEADER}DATA;\n#1=A('a\\X2\\00E9\\X0\\',(1.E3,#2),\"0F\",.T.);\n/* c */#2=(B()C(M(1)));\nENDSEC;\nEND-ISO-10303-21;"
    );
    let pieces = [
        "'",
        "\\",
        "(",
        ")",
        "/*",
        "*/",
        ";",
        "#",
        "é",
        "\n#3=",
        "ENDSEC",
        "DATA",
        "REFERENCE",
        "\"",
        ".",
        "\\S\\",
        "",
    ];
    let mut random = fastrand::Rng::with_seed(21);

    for _ in 0..20_000 {
        let mut text = original.clone();
        for _ in 0..random.usize(1..5) {
            let starts: Vec<usize> = text.char_indices().map(|(offset, _)| offset).collect();
            let first = random.usize(..starts.len());
            let last = (first + random.usize(..4)).min(starts.len() - 1);
            text.replace_range(starts[first]..starts[last], pieces[random.usize(..pieces.len())]);
        }

        let file = ExchangeFile::parse(text);
        let spans = file.faults.iter().map(|it| it.span).chain(file.instances.iter().map(|it| it.span));
        for span in spans.chain(file.comments.iter().copied()) {
            assert!(file.text.get(span.range()).is_some(), "{span:?} in {}", file.text);
        }
    }
}
