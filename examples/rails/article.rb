class Article < ActiveRecord::Base
  DOCUMENT = "sieve_doc(title, NULL, body)"

  # Best first. The snippet is escaped HTML, so a view can call html_safe on it.
  scope :search, lambda { |text|
    query = "sieve_search('articles', #{connection.quote(text.to_s)}, 'english')"
    select(arel_table[Arel.star], Arel.sql("sieve_snippet(#{DOCUMENT}, #{query}) AS snippet"))
      .where(Arel.sql("#{DOCUMENT} @@@ #{query}"))
      .order(Arel.sql("#{DOCUMENT} <=> #{query}"), :id)
  }
end
