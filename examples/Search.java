import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.StringJoiner;

/** Searches the README's table for each argument, with the JDBC connection in JDBC_URL. */
public class Search {
    private static final String SEARCH =
        "SELECT id FROM posts WHERE body @@@ ? ORDER BY sieve_rank(body, ?) DESC LIMIT 10";

    public static void main(String[] texts) throws SQLException {
        try (Connection connection = DriverManager.getConnection(System.getenv("JDBC_URL"));
             PreparedStatement search = connection.prepareStatement(SEARCH)) {
            for (String text : texts) {
                StringJoiner ids = new StringJoiner(",");

                search.setString(1, text);
                search.setString(2, text);
                try (ResultSet rows = search.executeQuery()) {
                    while (rows.next()) {
                        ids.add(rows.getString("id"));
                    }
                }
                System.out.println(ids);
            }
        }
    }
}
