# frozen_string_literal: true

# Runs the migration and the model with no Rails around them. libpq's variables connect it.
require 'logger'
require 'active_record'
require_relative 'article'
require_relative 'create_articles'

PAGE_SIZE = 10

# Before release 1.21, PgBouncer in transaction mode cannot carry prepared statements.
ActiveRecord::Base.establish_connection(adapter: 'postgresql', prepared_statements: false)

case ARGV
in ['migrate']
  CreateArticles.migrate(:up)
in ['search', tenant, text, page]
  articles = Article.where(tenant_id: tenant).search(text)
  articles.limit(PAGE_SIZE).offset((Integer(page) - 1) * PAGE_SIZE).each do |article|
    puts "#{article.title}: #{article.snippet}"
  end
else
  abort 'Usage: main.rb migrate | search TENANT TEXT PAGE'
end
