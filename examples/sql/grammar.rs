//! A dialect in the manner of PostgreSQL, in any letter case.

leftward::grammar! {
    #[tree]
    #[ignore_case]
    pub mod sql {
        import crate::base::standard;

        #[display("a parameter")]
        token PARAMETER = r"\$[1-9][0-9]*";
        soft "ilike";

        pub statement = select ";"?;

        value |= PARAMETER;
        predicate |= value "not"? "ilike" value;
        #[replace]
        limit = "limit" NUMBER ("offset" NUMBER)?;
    }
}
