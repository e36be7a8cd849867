package main

const (
	estimatedReads = `sum(rate(shiftcache_estimated_reads_total{PODS}[]))`
	curve          = `sum by (scale) (rate(shiftcache_estimated_hits_total{PODS}[])) / scalar(` + estimatedReads + `)`
	waiting        = `rate(shiftcache_worker_waiting_seconds_total{PODS}[])`
)

// gainPerPod is what each pod adds between two multiples of today's size.
func gainPerPod(from, to string) string {
	hitsAt := func(scale string) string {
		return `sum(rate(shiftcache_estimated_hits_total{PODS, scale="` + scale + `"}[]))`
	}
	pods := `count(shiftcache_workers{PODS}) * (` + to + ` - ` + from + `)`
	return `(` + hitsAt(to) + ` - ` + hitsAt(from) + `) / ` + estimatedReads + ` / (` + pods + `)`
}

var scaling = board{
	name:  "scaling",
	title: "Scaling",
	about: "What would another size hit? What did the autoscaler see and decide, and how much data moved?",
	figures: []panel{
		show("Autoscaler has metrics", yesNo, "The ScalingActive condition. While it is false, the size holds.",
			query{"active", `max(shiftcache_operator_condition{CACHE, type="ScalingActive"})`}),
		show("Wanted pods", count, "The size that the operator aims for.",
			query{"wanted", `max(shiftcache_operator_wanted_replicas{CACHE})`}),
		show("Ready pods", count, "Pods that serve through the Service.",
			query{"ready", `max(shiftcache_operator_ready_replicas{CACHE})`}),
		show("Data moved", size, "Handed over between pods in the chosen time range.",
			query{"moved", `sum(increase(shiftcache_handover_bytes_total{PODS, direction="out"}[$__range]))`}),
	},
	charts: []panel{
		show("Hit ratio by size", fraction, "What the cache would hit with each multiple of its memory, estimated from a sample of keys.",
			query{"{{scale}}x", curve},
			query{"real", hitRatio}),
		show("Hit ratio that a pod adds", fraction, "On average, for the pods between two sizes. The cache grows for those that would add the minimum.",
			query{"half to now", gainPerPod("0.5", "1")},
			query{"now to 2x", gainPerPod("1", "2")},
			query{"now to 4x", gainPerPod("1", "4")},
			query{"minimum", `max(shiftcache_operator_min_hit_gain_ratio{CACHE})`}),
		show("Network per pod", bytesPerSec, "With clients and peers. The autoscaler goes by each pod's busier direction.",
			query{"{{direction}}", `avg by (direction) (rate(shiftcache_network_bytes_total{PODS}[]))`},
			query{"target", `max(shiftcache_operator_target_network_bytes{CACHE})`}),
		show("Utilization", fraction, "The autoscaler goes by the higher of the two in each pod. A wide gap means that other processes take the cores.",
			query{"CPU time", utilization},
			query{"running or waiting for a core", `(sum(` + busyCores + `) + sum(` + waiting + `)) / sum(shiftcache_workers{PODS})`},
			query{"target", `max(shiftcache_operator_target_utilization_ratio{CACHE})`}),
		show("Requests and recent evictions per pod", perSecond, "Signals that count only if they have a target.",
			query{"requests", `avg(sum by (pod) (` + commands + `))`},
			query{"recent evictions", `avg(rate(shiftcache_evictions_recent_total{PODS}[]))`}),
		show("Size", count, "The advice is what the load calls for, before bounds, step limits and the delay.",
			query{"advice", `max(shiftcache_operator_advised_replicas{CACHE})`},
			query{"wanted", `max(shiftcache_operator_wanted_replicas{CACHE})`},
			query{"ready", `max(shiftcache_operator_ready_replicas{CACHE})`},
			query{"min", `max(shiftcache_operator_min_replicas{CACHE})`},
			query{"max", `max(shiftcache_operator_max_replicas{CACHE})`}),
		show("State", count, "The reason of the ScalingActive condition.",
			query{"{{reason}}", `max by (reason) (shiftcache_operator_scaling_state{CACHE})`}),
		show("Decisions", count, "Resizes chosen or advised. Each has an Event with its numbers.",
			query{"{{direction}}", `sum by (direction) (increase(shiftcache_operator_scaling_decisions_total{CACHE}[]))`}),
		show("Handover rate", bytesPerSec, "Data sent to new owners, by the pod that gives it up.",
			query{"{{pod}}", `sum by (pod) (rate(shiftcache_handover_bytes_total{PODS, direction="out"}[]))`}),
		show("Slots", count, "Each pod's part of the 65,536 slots, and those on the move.",
			query{"{{pod}}", `sum by (pod) (shiftcache_slots_owned{PODS})`},
			query{"moving", `max(shiftcache_slots_moving{PODS})`}),
		show("View", count, "The number of the newest and the oldest view in use. They differ only for moments.",
			query{"newest", `max(shiftcache_view_epoch{PODS})`},
			query{"oldest", `min(shiftcache_view_epoch{PODS})`}),
		show("Reconciles", perSecond, "The operator's passes, over all the clusters that it runs.",
			query{"{{outcome}}", `sum by (outcome) (rate(shiftcache_operator_reconcile_duration_seconds_count[]))`}),
	},
}
