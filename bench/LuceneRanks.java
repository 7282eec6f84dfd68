// Lucene's side of the relevance benchmark, with BM25 and the language's own analyzer.
//
// usage: LuceneRanks PAGES QUERIES FOLDER ANALYZER
// A page is a line of its id, title, headings and content, and a query is a line of text. For each
// query it prints the ids of the top 10 by one merged field, and on the next line by three fields.

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.StoredField;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;

public class LuceneRanks {
    private static final String MERGED = "all";
    private static final List<String> FIELDS = List.of("title", "headings", "content");

    private static Directory index(Analyzer analyzer, Path pages, Path folder) throws Exception {
        Directory directory = FSDirectory.open(folder);
        try (IndexWriter writer = new IndexWriter(directory, new IndexWriterConfig(analyzer))) {
            for (String line : Files.readAllLines(pages)) {
                String[] columns = line.split("\t", -1);
                Document document = new Document();
                document.add(new StoredField("id", columns[0]));
                for (int i = 0; i < FIELDS.size(); i++) {
                    document.add(new TextField(FIELDS.get(i), columns[i + 1], Field.Store.NO));
                    document.add(new TextField(MERGED, columns[i + 1], Field.Store.NO));
                }
                writer.addDocument(document);
            }
        }
        return directory;
    }

    private static String search(IndexSearcher searcher, Analyzer analyzer, List<String> fields, String text)
            throws Exception {
        BooleanQuery.Builder query = new BooleanQuery.Builder();
        try (TokenStream tokens = analyzer.tokenStream(MERGED, text)) {
            CharTermAttribute word = tokens.addAttribute(CharTermAttribute.class);
            for (tokens.reset(); tokens.incrementToken(); ) {
                for (String field : fields) {
                    query.add(new TermQuery(new Term(field, word.toString())), BooleanClause.Occur.SHOULD);
                }
            }
            tokens.end();
        }
        List<String> ids = new ArrayList<>();
        for (ScoreDoc hit : searcher.search(query.build(), 10).scoreDocs) {
            ids.add(searcher.doc(hit.doc).get("id"));
        }
        return String.join("\t", ids);
    }

    public static void main(String[] arguments) throws Exception {
        Analyzer analyzer = (Analyzer) Class.forName("org.apache.lucene.analysis." + arguments[3])
                .getConstructor().newInstance();
        Directory directory = index(analyzer, Path.of(arguments[0]), Path.of(arguments[2]));
        IndexSearcher searcher = new IndexSearcher(DirectoryReader.open(directory));
        for (String text : Files.readAllLines(Path.of(arguments[1]))) {
            System.out.println(search(searcher, analyzer, List.of(MERGED), text));
            System.out.println(search(searcher, analyzer, FIELDS, text));
        }
    }
}
