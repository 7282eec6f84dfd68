# frozen_string_literal: true

# A migration that makes the table and its index.
class CreateArticles < ActiveRecord::Migration[6.1]
  def change
    enable_extension 'sieve'
    create_table :articles do |t|
      t.integer :tenant_id, null: false
      t.text :title, null: false
      t.text :body, null: false
    end
    add_index :articles, 'sieve_doc(title, NULL, body), tenant_id', using: :sieve, name: 'articles_search'
    up_only { execute "ALTER INDEX articles_search SET (language = 'english')" }
  end
end
