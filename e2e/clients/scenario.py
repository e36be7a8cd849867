"""Runs a Python client through the common scenario, writing through one server and reading through
another. Usage: scenario.py CLIENT HOST:PORT HOST:PORT [USER PASSWORD]"""

import os
import sys
import time

# Random, so that no client can compress it.
LARGE = os.urandom(900_000)


def classic(prefix, writer, reader, get_many):
    """What pymemcache and pylibmc have in common."""
    items = {f"{prefix}:{i}": b"value %d" % i for i in range(200)}
    for key, value in items.items():
        writer.set(key, value)
    assert get_many(writer, list(items)) == items
    assert get_many(reader, [*items, f"{prefix}:missing"]) == items

    key = f"{prefix}:0"
    _, token = reader.gets(key)
    assert writer.cas(key, b"swapped", token)
    assert not reader.cas(key, b"late", token)
    assert reader.get(key) == b"swapped"

    writer.set(key, b"9")
    assert writer.incr(key, 1) == 10
    assert reader.decr(key, 11) == 0

    writer.set(key, LARGE)
    assert writer.get(key) == LARGE
    assert reader.get(key) == LARGE

    writer.set(key, b"brief", 3)
    assert writer.get(key) == b"brief"
    await_expiry(reader, key)


def await_expiry(client, key):
    deadline = time.monotonic() + 10
    while client.get(key) is not None:
        assert time.monotonic() < deadline, "the item did not expire"
        time.sleep(0.1)


def pymemcache(addresses, login):
    from pymemcache.client.base import Client

    writer, reader = (Client(address) for address in addresses)
    if login:
        for client in (writer, reader):
            client.set("login", " ".join(login), noreply=False)
    classic("pymemcache", writer, reader, Client.get_many)
    assert reader.version().startswith(b"1.6.")
    assert reader.stats()[b"cmd_get"] > 200


def pylibmc(addresses, login, binary):
    from pylibmc import Client

    user = dict(zip(("username", "password"), login))
    writer, reader = (Client([a], binary=binary, behaviors={"cas": True}, **user) for a in addresses)
    classic(f"pylibmc-{binary}", writer, reader, Client.get_multi)
    assert int(reader.get_stats()[0][1]["cmd_get"]) > 200


def meta_memcache(addresses):
    import meta_memcache as meta

    def connect(address):
        host, port = address.split(":")
        pools = meta.connection_pool_factory_builder(connection_timeout=30, recv_timeout=30)
        return meta.CacheClient.cache_client_from_servers([meta.ServerAddress(host, int(port))], pools)

    writer, reader = map(connect, addresses)
    items = {meta.Key(f"meta: ключ {i}"): {"n": i} for i in range(200)}
    for key, value in items.items():
        assert writer.set(key, value, ttl=100)
    assert reader.multi_get([*items, meta.Key("meta:missing")]) == {**items, meta.Key("meta:missing"): None}

    # This client drops a CAS value past 32 bits, and its swap then always succeeds.
    assert writer.set("meta:k", "first", ttl=100)
    _, token = reader.get_cas("meta:k")
    assert writer.set("meta:k", "old", ttl=100, cas_token=token)
    assert not reader.set("meta:k", "late", ttl=100, cas_token=token)
    assert not reader.set("meta:k", "late", ttl=100, set_mode=meta.SetMode.ADD)

    # The first reader of a stale item is told to refill it, and the others keep the old value.
    assert writer.delete("meta:k", stale_policy=meta.StalePolicy(mark_stale_on_deletion_ttl=100))
    assert [reader.get("meta:k"), writer.get("meta:k")] == [None, "old"]

    assert writer.delta_initialize_and_get("meta:count", 1, initial_value=9, initial_ttl=100) == 9
    assert reader.delta_and_get("meta:count", 1) == 10

    assert writer.set("meta:k", LARGE, ttl=100)
    assert reader.get("meta:k") == LARGE

    assert writer.set("meta:k", "brief", ttl=3)
    assert reader.get("meta:k") == "brief"
    await_expiry(reader, "meta:k")


name, servers, credentials = sys.argv[1], sys.argv[2:4], sys.argv[4:]
{
    "pymemcache": lambda: pymemcache(servers, credentials),
    "pylibmc-text": lambda: pylibmc(servers, credentials, binary=False),
    "pylibmc-binary": lambda: pylibmc(servers, credentials, binary=True),
    "meta-memcache": lambda: meta_memcache(servers),
}[name]()
print("passed")
