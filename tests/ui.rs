//! The macro's errors and warnings, word for word. `TRYBUILD=overwrite` renews the expected text.

#[test]
fn messages_name_the_cause_and_the_mend() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
