use crate::run::{assert_refused, feed, printed};

fn explicit(query: &str) -> String {
    printed(feed("sql", query)).trim_end().to_owned()
}

#[test]
fn reads_the_sample() {
    let query = explicit(include_str!("../../examples/sql/orders.sql"));
    assert!(query.starts_with("SELECT [left (c.first, 1) || c.last] AS who,"), "{query}");
    assert!(query.ends_with("ORDER BY total DESC NULLS LAST LIMIT 10;"), "{query}");
}

#[test]
fn joins_group_to_the_left() {
    assert_eq!(
        explicit("SeLeCt * fRoM a join b on x cross join c left outer join d on y"),
        "SELECT * FROM [[[a JOIN b ON x] CROSS JOIN c] LEFT OUTER JOIN d ON y]"
    );
}

#[test]
fn between_keeps_its_own_and() {
    assert_eq!(
        explicit("select not a between 1 and 2 + 3 and b or c not in (select 'it''s')"),
        "SELECT [[[NOT [a BETWEEN 1 AND [2 + 3]]] AND b] OR [c NOT IN (SELECT 'it''s')]]"
    );
}

#[test]
fn soft_keywords_are_names_where_the_keyword_does_not_fit() {
    assert_eq!(
        explicit("select offset from left left join right on last order by nulls nulls first"),
        "SELECT offset FROM [left LEFT JOIN right ON last] ORDER BY nulls NULLS FIRST"
    );
    assert_refused(feed("sql", "select from from t"), "expected");
}

#[test]
fn the_dialect_adds_to_the_base_and_replaces_its_limit() {
    assert_eq!(
        explicit("select rows where ilike not ilike $1 || 'x' limit 1 offset 2"),
        "SELECT rows WHERE [ilike NOT ILIKE [$1 || 'x']] LIMIT 1 OFFSET 2"
    );
    assert_refused(feed("sql", "select a from b c fetch first 1 rows only"), "expected");
}

#[test]
fn takes_long_chains_and_refuses_too_much_depth() {
    let chain = explicit(&format!("select a{}", " or a".repeat(100_000)));
    assert_eq!(chain.matches('[').count(), 100_000);
    let deep = format!("select {}1{}", "(".repeat(100_000), ")".repeat(100_000));
    assert_refused(feed("sql", deep), "deep");
}
