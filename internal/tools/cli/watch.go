package cli

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/packet/byapid"
	"github.com/umbilical-ccsds/umbilical/internal/service/present"
	"github.com/umbilical-ccsds/umbilical/internal/tools/client"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

type watcher struct {
	env     Environment
	request pb.WatchRequest
	json    bool
	mu      sync.Mutex // keeps the lines of several services whole
}

func commaList(p *[]string) func(string) error {
	return func(text string) error {
		*p = append(*p, strings.Split(text, ",")...)
		return nil
	}
}

func watchVerb(env Environment) *cobra.Command {
	var limit timeLimit
	var apids byapid.Set
	var sample time.Duration
	w, remote, flags := &watcher{env: env}, newRemote(), settings.New()
	flags.Bool(&w.json, "json", "print one JSON object a line")
	flags.Repeated("connector", "only this `CONNECTOR`, such as event", commaList(&w.request.Connectors))
	flags.Repeated("name", "only outputs with this `NAME`, which may have * and ?", commaList(&w.request.Names))
	flags.Repeated("apid", "of space packets, only this `LIST` of APIDs, such as 1,5-9", apids.AddList)
	flags.Duration(&sample, "sample", 10*time.Millisecond, time.Hour, "show each data product at most once in this `TIME`")
	limit.declare(flags)
	return verb{
		use: "watch HOST:PORT...", summary: "Print services' outputs, decoded, as they happen", minArgs: 1, maxArgs: anyNumber, flags: flags, envFlags: remote.settings,
		details: "It starts with the latest value of each data product, and carries on when a service restarts.",
		example: "umbilical watch 127.0.0.1:7003 --name 'Bus_*' --for 3s",
		run: func(ctx context.Context, addresses []string) error {
			for apid := range apids.All {
				w.request.Apids = append(w.request.Apids, uint32(apid))
			}
			w.request.SampleInterval = durationpb.New(sample)
			ctx, cancel := limit.apply(ctx)
			defer cancel()
			return errors.Join(remote.together(addresses, func(_ int, c *client.Client) error {
				defer cancel()
				return w.follow(ctx, c)
			})...)
		},
	}.command(env)
}

// follow returns an error only if the first attempt to watch fails.
func (w *watcher) follow(ctx context.Context, c *client.Client) (failure error) {
	began := false
	client.Retry(ctx, func() bool {
		watching := false
		description, err := c.Describe(ctx, true)
		if err == nil {
			watching, err = w.watchOnce(ctx, c, description.GetName())
			began = began || watching
		}
		if ctx.Err() != nil {
			return true
		}
		if !began {
			failure = err
		} else if watching {
			w.env.notef("%v; waiting for it to return", err)
		}
		return !began
	})
	return failure
}

// watchOnce shows one stream, and says when it is behind, and if it ends with outputs not shown.
func (w *watcher) watchOnce(ctx context.Context, c *client.Client, service string) (watching bool, err error) {
	streaming, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	var lag watchLag
	var printing sync.Mutex
	stop := context.AfterFunc(ctx, func() {
		printing.Lock() // The last look begins only once a slow reader has taken what is being printed.
		defer printing.Unlock()
		time.AfterFunc(lastLook, cancel)
	})
	defer stop()
	err = c.Watch(streaming, &w.request, func(response *pb.WatchResponse) {
		printing.Lock()
		defer printing.Unlock()
		watching = true
		show, note := lag.take(response, time.Now(), ctx.Err() != nil)
		if note != "" {
			w.env.notef("%s: %s", service, note)
		}
		if show {
			w.print(service, response)
		}
	})
	if unshown := lag.unshown(); unshown > 0 {
		w.env.notef("%s: the watch was behind when it ended, so at least %d outputs were not shown", service, unshown)
	}
	return watching, err
}

func (w *watcher) print(service string, response *pb.WatchResponse) {
	var lines bytes.Buffer
	quoted, _ := json.Marshal(service)
	now := time.Now().Format("15:04:05.000")
	if missed := response.GetMissed(); missed > 0 && w.json {
		fmt.Fprintf(&lines, "{\"service\":%s,\"missed\":%d}\n", quoted, missed)
	} else if missed > 0 {
		fmt.Fprintf(&lines, "%s %s missed %d outputs by reading too slowly: narrow the watch, or use --sample\n", now, present.Plain(service), missed)
	}
	for _, output := range response.GetOutputs() {
		if w.json {
			fmt.Fprintf(&lines, "{\"service\":%s,%s\n", quoted, asJSON(output, false)[1:])
		} else {
			fmt.Fprintf(&lines, "%s %s %s %s\n", now, present.Plain(service), present.Plain(output.GetConnector()), present.Line(output))
		}
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	_, _ = w.env.Stdout.Write(lines.Bytes())
}
