// gateway thanos|dskit SETTINGS: reads and writes chunks through that project's memcached client,
// and prints its counts every second.
package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"sync/atomic"
	"time"

	"github.com/go-kit/log"
	"github.com/prometheus/client_golang/prometheus"
)

const (
	readers       = 3
	chunks        = 200
	chunksPerRead = 10
)

var requests, failedReads, wrong atomic.Int64

func main() {
	name := os.Args[1]
	settings, err := os.ReadFile(os.Args[2])
	must(err)
	open := thanos
	if name == "dskit" {
		open = dskit
	}
	metrics := prometheus.NewRegistry()
	logger := log.With(log.NewLogfmtLogger(log.NewSyncWriter(os.Stderr)), "at", log.DefaultTimestampUTC)
	cache, err := open(settings, logger, metrics)
	must(err)

	keys := make([]string, chunks)
	for i := range keys {
		keys[i] = fmt.Sprintf("%s:%d", name, i)
		store(cache, keys[i])
	}
	failedBefore := failedWrites(metrics)
	for range readers {
		go read(cache, keys)
	}
	for range time.Tick(time.Second) {
		requests.Add(1)
		key := keys[rand.IntN(chunks)]
		cache.set(key, chunk(key))
		failed := failedReads.Load() + failedWrites(metrics) - failedBefore
		fmt.Printf("counts requests=%d failed=%d wrong=%d\n", requests.Load(), failed, wrong.Load())
	}
}

func store(cache client, key string) {
	for len(cache.get([]string{key})) == 0 {
		cache.set(key, chunk(key))
		time.Sleep(20 * time.Millisecond)
	}
}

func read(cache client, keys []string) {
	for range time.Tick(20 * time.Millisecond) {
		first := rand.IntN(chunks - chunksPerRead)
		hits := cache.get(keys[first : first+chunksPerRead])
		requests.Add(1)
		if len(hits) < chunksPerRead {
			failedReads.Add(1)
			fmt.Fprintln(os.Stderr, time.Now().UTC().Format(time.StampMilli), "a read had", len(hits), "hits")
		}
		for key, value := range hits {
			if !bytes.Equal(value, chunk(key)) {
				wrong.Add(1)
			}
		}
	}
}

func chunk(key string) []byte {
	return bytes.Repeat([]byte(key), 500)
}

func failedWrites(metrics prometheus.Gatherer) (failed int64) {
	families, err := metrics.Gather()
	must(err)
	found := false
	for _, family := range families {
		for _, series := range family.Metric {
			for _, label := range series.Label {
				if strings.HasSuffix(family.GetName(), "operation_failures_total") && label.GetValue() == "set" {
					failed += int64(series.GetCounter().GetValue())
					found = true
				}
			}
		}
	}
	if !found {
		panic("the client has no counter of failed writes")
	}
	return failed
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}
