package main

import (
	"context"
	"flag"
	"fmt"
	"strings"
	"time"

	"github.com/go-kit/log"
	"github.com/grafana/dskit/cache"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/thanos-io/thanos/pkg/cacheutil"
	"gopkg.in/yaml.v2"
)

// client is what both libraries offer a store gateway. Neither tells its caller of a failure.
type client struct {
	get func(keys []string) map[string][]byte
	set func(key string, value []byte)
}

// thanos takes the file of --index-cache.config-file.
func thanos(settings []byte, logger log.Logger, metrics prometheus.Registerer) (client, error) {
	var file struct {
		Type   string
		Config any
	}
	if err := yaml.UnmarshalStrict(settings, &file); err != nil {
		return client{}, err
	}
	config, err := yaml.Marshal(file.Config)
	if err != nil {
		return client{}, err
	}
	// Thanos itself ignores a field that it does not know.
	if err := yaml.UnmarshalStrict(config, &cacheutil.MemcachedClientConfig{}); err != nil {
		return client{}, err
	}
	c, err := cacheutil.NewMemcachedClient(logger, "index", config, metrics)
	return client{
		get: func(keys []string) map[string][]byte { return c.GetMulti(context.Background(), keys) },
		set: func(key string, value []byte) { _ = c.SetAsync(key, value, time.Hour) },
	}, err
}

// dskit takes Mimir's flags, and uses those of the chunks cache.
func dskit(settings []byte, logger log.Logger, metrics prometheus.Registerer) (client, error) {
	const prefix = "blocks-storage.bucket-store.chunks-cache.memcached."
	var config cache.MemcachedClientConfig
	flags := flag.NewFlagSet("mimir", flag.ContinueOnError)
	config.RegisterFlagsWithPrefix(prefix, flags)
	var ours []string
	for line := range strings.FieldsSeq(string(settings)) {
		if strings.HasPrefix(line, "-"+prefix) {
			ours = append(ours, line)
		}
	}
	if err := flags.Parse(ours); err != nil {
		return client{}, fmt.Errorf("Mimir's flags: %w", err)
	}
	c, err := cache.NewMemcachedClientWithConfig(logger, "chunks", config, metrics)
	return client{
		get: func(keys []string) map[string][]byte { return c.GetMulti(context.Background(), keys) },
		set: func(key string, value []byte) { c.SetAsync(key, value, time.Hour) },
	}, err
}
