-- Random text, from a small vocabulary so that searches often match. Call setseed().

CREATE FUNCTION random_below(n int) RETURNS int LANGUAGE sql
    RETURN floor(random() * n)::int;

CREATE FUNCTION one_of(VARIADIC choices text[]) RETURNS text LANGUAGE sql
    RETURN choices[1 + random_below(cardinality(choices))];

-- Keeps the strings that the database's encoding can hold. They come as escapes for that reason.
CREATE FUNCTION representable(VARIADIC escaped text[]) RETURNS text[] LANGUAGE plpgsql AS $$
DECLARE
    kept text[];
    string text;
BEGIN
    FOREACH string IN ARRAY escaped LOOP
        BEGIN
            kept := kept || unistr(string);
        EXCEPTION WHEN untranslatable_character OR feature_not_supported THEN
        END;
    END LOOP;
    IF getdatabaseencoding() = 'SQL_ASCII' THEN
        kept := kept || convert_from('\xc3a9', 'SQL_ASCII') || convert_from('\x61e962', 'SQL_ASCII');
    END IF;
    RETURN kept;
END $$;

CREATE TABLE vocabulary AS SELECT
    '{mario,Mario,MARIO,marios,maria,mraio,luigi,super,kart,supermario,wario,the,The,of,a,I,is,ISI,'
    'istanbul,strasse,cafe,kelvin,3.14,config.yml,spin_lock,x,aaaa,aaaaaaaaab,or,tm,fine,'
    'internationalization,internationalisation,C,C++,c#,Notepad,Notepad++,a+,10,m2,coeur}'::text[] AS plain,
    representable(
        'caf\00e9', 'CAF\00c9', 'cafe\0301', 'Stra\00dfe', '\0130stanbul', '\0131s\0131', 'I\0307',
        '\212aelvin', '\ff2d\ff21\ff32\ff29\ff2f', 'ma\00adrio', 'Mario\2122', '\fb01ne', '\00bd',
        '\039f\0394\039f\03a3', '\03bf\03b4\03cc\03c2', '\00b5m', '\041c\043e\0441\043a\0432\0430',
        '\043c\043e\0441\043a\0432\0430', '\043c\043e\0439', '\043c\043e\0438\0306', '\0451\0436',
        '\6771\4eac', '\6771\4eac\90fd', '\4eac\306e\6771', '\6771', '\90fd\5e81', '\304c\304f',
        '\304b\3099\304f', '\ff76\ff9e', '\d55c\ad6d', '\1112\1161\11ab', '\0e01\0e34\0e19',
        '\0915\093f\0924', '\+01f600', '\+020bb7', '\0301', '\00cc', 'J\0301', 'J\0323\0301', '\2160',
        'm\00b2', 'Mario\00b9', '10\00b2', 'H\2082O', '\2460kart', '\21165', 'c\0153ur', '\ff23\ff0b\ff0b', 'C\266f',
        '\0645\064f\062d\0640\0645\062f', '\0645\062d\0645\062f', '\0661\0660', '\041c\043e\0441\043a\0432\0430\0301',
        '\043c\02bc\044f', '\091c\093c\0930', '\d55c', '\ad6d', '\d55c \ad6d', '\+01f44d\+01f3fd', '\+01f44d',
        '\+01f1fa\+01f1f8', '\+01f1f8\+01f1fa\+01f1f8\+01f1fa\+01f1f8') AS exotic,
    '{" "," "," "," "," "," ",", ",-,.,". ",%,_,\\,"\n",(,),*,"",+,=}'::text[]
        || representable('\3001', '\00a0', '\ff0e') AS separators;

CREATE FUNCTION random_word(exotic_share float DEFAULT 0.2) RETURNS text LANGUAGE sql
    RETURN (SELECT CASE WHEN random() < exotic_share THEN one_of(VARIADIC exotic)
                        WHEN random() < 0.3 THEN 'w' || to_hex(random_below(1000) * 7919)
                        ELSE one_of(VARIADIC plain) END FROM vocabulary);

-- Whole stretches of rows are ASCII, so that chunks with and without special characters occur.
CREATE FUNCTION random_text(id int) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    kind float := random();
    words int := random_below(CASE WHEN kind < 0.3 THEN 4 WHEN kind < 0.99 THEN 30 ELSE 1500 END);
BEGIN
    IF kind < 0.03 THEN
        RETURN NULL;
    END IF;
    RETURN (SELECT coalesce(string_agg(random_word(CASE WHEN id / 100 % 2 = 0 THEN 0 ELSE 0.3 END)
                || CASE WHEN i < words THEN one_of(VARIADIC separators) ELSE '' END, ''), '')
            FROM vocabulary, generate_series(1, words) i);
END $$;
