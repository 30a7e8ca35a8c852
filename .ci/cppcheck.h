/* GLib's macros, as far as cppcheck needs them to parse the source. */
#define G_BEGIN_DECLS
#define G_END_DECLS
#define G_GNUC_UNUSED
#define G_GNUC_PRINTF(format, first)
#define G_GINT64_FORMAT "li"
#define G_GUINT64_FORMAT "lu"
#define G_GSIZE_FORMAT "lu"
#define G_N_ELEMENTS(array) (sizeof(array) / sizeof((array)[0]))
#define g_auto(type) type
#define G_DEFINE_AUTOPTR_CLEANUP_FUNC(type, func)
#define g_autofree
#define g_autoptr(type) type *
#define g_array_index(array, type, index) (((type *)(array)->data)[index])
#define g_new(type, count) ((type *)g_malloc(sizeof(type) * (count)))
#define g_new0(type, count) ((type *)g_malloc0(sizeof(type) * (count)))
#define g_renew(type, old, count) ((type *)g_realloc(old, sizeof(type) * (count)))
#define TRUE 1
#define FALSE 0
