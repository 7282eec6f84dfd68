/*
 * language_rules.c
 *	  A row for each language that needs more than Snowball gives it.
 */
#include "postgres.h"

#include "text/language_rules.h"

/* clang-format off */
const LanguageRules language_rules[] = {
	/* The stemmer takes more off a word that might be a verb than off the same with its article. */
	{.name = "arabic",
	 .articles = "وبال ولل وال بال كال فال ال لل و",
	 .endings = "ات=ة ه=ة",
	 .has_prefixes = true,
	 .stop_words = "ما ماذا من متي اين كيف كم لماذا هل اي هو هي هم هذا هذه ذلك تلك الذي التي الذين "
	               "في علي الي عن مع ان او و ثم قد كان كانت"},
	{.name = "catalan", .has_ending_accents = true},
	{.name = "czech",
	 .endings = "atech ětem atům ovými ového ových ovému ovou ovým ech ách ích ých ami emi ěmi ími ými "
	            "ého ému ího ímu ovi ové ová ový ata aty ům ám em ěm ém ím ým ou mi a á e é ě i í o u ů y ý",
	 .has_no_stemmer = true,
	 .has_ending_accents = true,
	 .variants = "..ek$=k$ ..ec$=c$ ..eň$=ň$ ..ka$=ce$ ..ha$=ze$ ů>o",
	 .stop_words = "a aby ale ani co do i jak jako je jsou k ke kde kdo kdy která které který na nebo o "
	               "od po pro při s se si ten to u v ve z za ze že"},
	{.name = "danish", .variants = "aa=å oe=ø", .has_compounds = true},
	{.name = "dutch", .doubles_vowels = true, .variants = "..zen$=s$ ..ven$=f$", .has_compounds = true},
	{.name = "english",
	 .has_english_endings = true,
	 .variants = "...or=our ..ter$=tre$ ..ters$=tres$ ..ber$=bre$ ..bers$=bres$ ...ize=ise ...izi=isi "
	             "...iza=isa ...yze=yse ...yzi=ysi ...ense=ence ....og$=ogue$ ....ogs$=ogues$ "
	             "...gramme>gram .ae...>e ..oe....>e",
	 .plurals = ".ife$=ives$ .lf$=lves$ ..af$=aves$ ..rf$=rves$ .oof$=ooves$ ..ief$=ieves$ "
	            "..sis$=ses$ .us$=uses$ .as$=ases$ ...us$=i$ ..man$=men$ ...ex$=ices$ ...ix$=ices$ "
	            "...ium$=ia$"},
	{.name = "finnish", .has_ending_accents = true, .has_compounds = true},
	{.name = "french", .has_ending_accents = true},
	{.name = "german", .variants = "ae=ä oe=ö ue=ü", .has_compounds = true},
	{.name = "hebrew",
	 .endings = "יות ים ות ה ת",
	 .has_no_stemmer = true,
	 .particles = "ה ו ב ל מ ש כ וה וב ול ומ וש מה שה שב של שמ כש ומה וכש כשה",
	 .has_prefixes = true,
	 .variants = "^ה...> ^וה...> ^ב....> ^ל....>",
	 .stop_words = "של את על עם אל כי גם או אם זה זאת הוא היא הם מה מי איך מתי איפה יש"},
	{.name = "hindi",
	 .variants = "ंत=न्त ंथ=न्थ ंद=न्द ंध=न्ध ंन=न्न ंस=न्स ंप=म्प ंफ=म्फ ंब=म्ब ंभ=म्भ ंट=ण्ट ंठ=ण्ठ ंड=ण्ड "
	             "ंट=न्ट ंड=न्ड ंच=ञ्च ंज=ञ्ज ंक=ङ्क ंख=ङ्ख ंग=ङ्ग ंघ=ङ्घ"},
	{.name = "hungarian", .has_ending_accents = true},
	{.name = "indonesian", .has_prefixes = true},
	{.name = "irish", .has_prefixes = true, .mutates_start = true},
	{.name = "italian", .has_ending_accents = true},
	{.name = "norwegian", .variants = "aa=å oe=ø", .has_compounds = true},
	{.name = "persian",
	 .endings = "هايمان هايتان هايشان هايي هايم هايت هايش ترين هاي ها ان ات تر اي ي",
	 .has_no_stemmer = true,
	 .stop_words = "و در به از كه را با براي اين آن ان است هم تا يا چه چي كجا چرا چگونه"},
	{.name = "polish",
	 .endings = "owiach owego owych owymi owemu iach iami owie owej owym iego iemu ach ami owi owa owe owy "
	            "ową ego emu ych ich ymi imi iem iom iej iów om ów em ej ym im ia ie iu ią ię a ą e ę i o u y",
	 .has_no_stemmer = true,
	 .has_ending_accents = true,
	 .variants = "..ek$=k$ ..iec$=c$ ..ka$=ce$ ..ga$=dze$ ..ra$=rze$ ..r$=rze$ ..ta$=cie$ ..t$=cie$ "
	             "..da$=dzie$ ..d$=dzie$",
	 .stop_words = "a aby ale co czy dla do gdzie i jak jest kiedy kto która które który lub na o od oraz "
	               "po przez przy są się to u w we z za ze że"},
	{.name = "portuguese", .has_ending_accents = true},
	{.name = "romanian", .has_ending_accents = true, .variants = "ș=ş ț=ţ"},
	{.name = "spanish", .has_ending_accents = true},
	{.name = "swedish", .variants = "aa=å ae=ä oe=ö", .has_compounds = true},
	{.name = "tamil", .has_prefixes = true},
	{.name = "turkish", .changes_last = true, .has_ending_accents = true},
	{.name = "ukrainian",
	 .endings = "ього ьому ами ями ові еві ого ому ими іми ією ах ях ам ям ом ем єм ою ею єю ів їв ей "
	            "ий ій их іх им ім ої ія ії ію а я у ю о е є и і ї ь й",
	 .has_no_stemmer = true,
	 .variants = "..ок$=к$ ..ець$=ць$ ..ка$=ці$ ..га$=зі$ ..ість$=ості$",
	 .stop_words = "а або але в від де для до з за і й із коли на не о по при про та те у це чи що як який"},
	{.name = "yiddish", .has_prefixes = true},
	{.name = NULL}};
/* clang-format on */
