//! The ATIS grammar of English, from the folder that `LEFTWARD_SHARED` names.

use differential::shared_file;

include!(concat!(env!("OUT_DIR"), "/atis.rs"));

#[test]
#[ignore = "needs LEFTWARD_SHARED"]
fn each_sentence_has_its_published_number_of_parses() {
    let file = shared_file("data/atis/atis_sentences.txt");
    let lines = file.lines().filter(|line| !line.starts_with('#'));
    let sentences: Vec<_> = lines.filter_map(|line| line.split_once(" : ")).collect();
    assert_eq!(sentences.len(), 98);
    for (published, sentence) in sentences {
        let count = PARSERS[0].run(sentence).map_or(Some(0), |(forest, _)| forest.count);
        assert_eq!(count, Some(published.parse().unwrap()), "{sentence}");
    }
}
