# frozen_string_literal: true

# A row of the table that create_articles.rb makes.
class Article < ActiveRecord::Base
  DOCUMENT = 'sieve_doc(title, NULL, body)'

  # Best first. The snippet is escaped HTML, so a view can call html_safe on it.
  scope :search, lambda { |text|
    select(arel_table[Arel.star], Arel.sql("sieve_snippet(#{DOCUMENT}, q) AS snippet"))
      .joins("CROSS JOIN sieve_search('articles', #{connection.quote(text.to_s)}) q")
      .where(Arel.sql("#{DOCUMENT} @@@ q"))
      .order(Arel.sql("#{DOCUMENT} <=> q"), :id)
  }
end
