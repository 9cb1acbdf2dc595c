"""The cache is Redis, and this process's memory while Redis is down.

So sign-in, the rate limits and the guard against repeated forms go on, each web process counting
for itself.
"""

import logging
import time
from typing import Any

import redis
from django.core.cache.backends.base import DEFAULT_TIMEOUT, BaseCache
from django.core.cache.backends.locmem import LocMemCache
from django.core.cache.backends.redis import RedisCache

log = logging.getLogger(__name__)
# After a failure Redis is left alone for this long, so that requests do not each wait for it.
REST_SECONDS = 5
# By address. Django makes a cache object for each thread.
_resting_until: dict[str, float] = {}


class RedisOrMemory(BaseCache):
    def __init__(self, server: str, params: dict[str, Any]) -> None:
        super().__init__(params)
        self._server = server
        self._redis = RedisCache(server, params)
        self._memory = LocMemCache(server, {"OPTIONS": {"MAX_ENTRIES": 20_000}})

    def _call(self, method: str, *arguments: Any) -> Any:
        if time.monotonic() >= _resting_until.get(self._server, 0):
            try:
                return getattr(self._redis, method)(*arguments)
            except redis.RedisError:
                _resting_until[self._server] = time.monotonic() + REST_SECONDS
                log.warning("Redis cannot be reached, so this process keeps its own cache.")
        return getattr(self._memory, method)(*arguments)

    def add(self, key: Any, value: Any, timeout: Any = DEFAULT_TIMEOUT, version: Any = None) -> Any:
        added = self._call("add", key, value, timeout, version)
        # A counter is added and then raised, and Redis may go or come back between the two.
        self._memory.add(key, value, timeout, version)
        return added

    def incr(self, key: Any, delta: int = 1, version: Any = None) -> Any:
        try:
            return self._call("incr", key, delta, version)
        except ValueError:
            return self._memory.incr(key, delta, version)

    def get(self, key: Any, default: Any = None, version: Any = None) -> Any:
        return self._call("get", key, default, version)

    def set(self, key: Any, value: Any, timeout: Any = DEFAULT_TIMEOUT, version: Any = None) -> Any:
        self._memory.delete(key, version)
        self._call("set", key, value, timeout, version)

    def touch(self, key: Any, timeout: Any = DEFAULT_TIMEOUT, version: Any = None) -> Any:
        return self._call("touch", key, timeout, version)

    def delete(self, key: Any, version: Any = None) -> Any:
        deleted = self._call("delete", key, version)
        self._memory.delete(key, version)
        return deleted

    def clear(self) -> None:
        self._memory.clear()
        self._call("clear")
