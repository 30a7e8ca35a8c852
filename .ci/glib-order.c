/*
 * GLib's locks are futexes inside a library that ThreadSanitizer does not instrument. Linked into
 * the program, this tells it the order that GLib's queues give.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <sanitizer/tsan_interface.h>

void g_async_queue_push(void *queue, void *item)
{
	void (*push)(void *, void *) = dlsym(RTLD_NEXT, __func__);

	__tsan_release(item);
	push(queue, item);
}

struct pool {
	void (*func)(void *item, void *data);
	void *data;
};

static void run_item(void *item, void *data)
{
	const struct pool *pool = data;

	__tsan_acquire(item);
	pool->func(item, pool->data);
}

/* The program has one pool at a time. */
void *g_thread_pool_new(void (*func)(void *, void *), void *data, int threads, int exclusive,
			void *error)
{
	static struct pool pool;
	void *(*make)(void (*)(void *, void *), void *, int, int, void *) =
		dlsym(RTLD_NEXT, __func__);

	pool = (struct pool){ func, data };
	return make(run_item, &pool, threads, exclusive, error);
}

int g_thread_pool_push(void *pool, void *item, void *error)
{
	int (*push)(void *, void *, void *) = dlsym(RTLD_NEXT, __func__);

	__tsan_release(item);
	return push(pool, item, error);
}

void *g_async_queue_pop(void *queue)
{
	void *(*pop)(void *) = dlsym(RTLD_NEXT, __func__);
	void *item = pop(queue);

	__tsan_acquire(item);
	return item;
}
