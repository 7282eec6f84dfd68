// Lucene's side of the speed benchmark: BM25 and the English analyzer, with positions, in process.
//
// usage: LuceneSpeed ROWS QUERIES FOLDER CLIENTS SECONDS WRITES_PER_SECOND
// A row is a line of text. A query is a line of its class, a tab and its text; the classes are
// searched as any of the words, but for "phrases" and "as typed". It prints the seconds of the
// build, the bytes of the index, the best milliseconds of each query, and how many of the first
// class's queries the clients finish in a second, without a writer and with one.

import java.io.BufferedReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.en.EnglishAnalyzer;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.PrefixQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.SearcherManager;
import org.apache.lucene.search.TopScoreDocCollector;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;
import org.apache.lucene.util.QueryBuilder;

public class LuceneSpeed {
    private static final String FIELD = "body";
    private static final int PASSES = 3;
    private static final long SECOND = 1_000_000_000L;
    private static final Analyzer ANALYZER = new EnglishAnalyzer();
    private static SearcherManager searchers;

    private static Query parse(String kind, String text) {
        QueryBuilder builder = new QueryBuilder(ANALYZER);
        BooleanQuery.Builder any = new BooleanQuery.Builder();
        int lastWord = kind.equals("as typed") ? text.lastIndexOf(' ') + 1 : text.length();
        Query words = kind.equals("phrases")
                ? builder.createPhraseQuery(FIELD, text)
                : builder.createBooleanQuery(FIELD, text.substring(0, lastWord));
        if (lastWord == text.length() && words != null) {
            return words;
        }
        if (words != null) {
            any.add(words, BooleanClause.Occur.SHOULD);
        }
        if (lastWord < text.length()) {
            Term prefix = new Term(FIELD, text.substring(lastWord).toLowerCase());
            any.add(new PrefixQuery(prefix), BooleanClause.Occur.SHOULD);
        }
        return any.build();
    }

    private static void search(String[] query) throws Exception {
        IndexSearcher searcher = searchers.acquire();
        searcher.setQueryCache(null);
        searcher.search(parse(query[0], query[1]), TopScoreDocCollector.create(10, 10));
        searchers.release(searcher);
    }

    private static void add(IndexWriter writer, String row) throws Exception {
        writer.addDocument(List.of(new TextField(FIELD, row, Field.Store.NO)));
    }

    private static void build(IndexWriter writer, Path rows) throws Exception {
        long start = System.nanoTime();
        try (BufferedReader reader = Files.newBufferedReader(rows)) {
            for (String row; (row = reader.readLine()) != null; ) {
                add(writer, row);
            }
        }
        writer.forceMerge(1);
        writer.commit();
        System.out.println((double) (System.nanoTime() - start) / SECOND);
        long bytes = 0;
        for (String file : writer.getDirectory().listAll()) {
            bytes += writer.getDirectory().fileLength(file);
        }
        System.out.println(bytes);
    }

    private static void timeEach(List<String[]> queries) throws Exception {
        long[] best = new long[queries.size()];
        Arrays.fill(best, Long.MAX_VALUE);
        for (int pass = 0; pass < PASSES; pass++) {
            for (int i = 0; i < best.length; i++) {
                long start = System.nanoTime();
                search(queries.get(i));
                best[i] = Math.min(best[i], System.nanoTime() - start);
            }
        }
        Arrays.stream(best).forEach(time -> System.out.println(time / 1e6));
    }

    // As in a database, each row can be found as soon as it is written.
    private static double throughput(List<String[]> queries, int clients, int seconds, IndexWriter writer,
            Path rows, int writesPerSecond) throws Exception {
        ExecutorService pool = Executors.newCachedThreadPool();
        List<Future<Integer>> counts = new ArrayList<>();
        long start = System.nanoTime();
        long end = start + seconds * SECOND;
        for (int client = 0; client < clients; client++) {
            int first = client * queries.size() / clients;
            Callable<Integer> searching = () -> {
                int count = 0;
                for (; System.nanoTime() < end; count++) {
                    search(queries.get((first + count) % queries.size()));
                }
                return count;
            };
            counts.add(pool.submit(searching));
        }
        try (BufferedReader reader = Files.newBufferedReader(rows)) {
            for (long row = 0; writesPerSecond > 0 && System.nanoTime() < end; row++) {
                Thread.sleep(Math.max(start + row * SECOND / writesPerSecond - System.nanoTime(), 0) / 1_000_000);
                add(writer, reader.readLine());
                searchers.maybeRefreshBlocking();
            }
        }
        double total = 0;
        for (Future<Integer> count : counts) {
            total += count.get();
        }
        pool.shutdown();
        return total / seconds;
    }

    public static void main(String[] arguments) throws Exception {
        Path rows = Path.of(arguments[0]);
        List<String[]> queries = Files.readAllLines(Path.of(arguments[1])).stream().map(line -> line.split("\t")).toList();
        List<String[]> firstClass = queries.stream().filter(query -> query[0].equals(queries.get(0)[0])).toList();
        int clients = Integer.parseInt(arguments[3]);
        int seconds = Integer.parseInt(arguments[4]);
        try (Directory directory = FSDirectory.open(Path.of(arguments[2]));
                IndexWriter writer = new IndexWriter(directory, new IndexWriterConfig(ANALYZER).setRAMBufferSizeMB(512))) {
            build(writer, rows);
            searchers = new SearcherManager(writer, null);
            timeEach(queries);
            for (int writesPerSecond : new int[] {0, Integer.parseInt(arguments[5])}) {
                System.out.println(throughput(firstClass, clients, seconds, writer, rows, writesPerSecond));
            }
        }
    }
}
