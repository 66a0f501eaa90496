// Package paramstore keeps one parameter table, as Adamant's Parameter Store
// does, and the tables that it held before.
//
// Start in core.go, which has the rules. region.go takes a request through the queue, the core
// and the disk, and storage.go and history.go keep the files.
package paramstore

import (
	"context"
	"errors"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/paramtable"
	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/service/host"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// Component is the parameter store.
var Component = &host.Component{
	Name:     "paramstore",
	Summary:  "Keep a parameter table and its history",
	Example:  "--table-bytes 16 --file state/table.bin --dump-on-change",
	Service:  pb.ParamStoreService_ServiceDesc.ServiceName,
	Port:     7002,
	IDBase:   200,
	Invokees: []component.Connector{component.Command},
	Invokers: []component.Connector{component.CommandResponse, component.Event, component.Packet, component.Release},
	Numbered: []component.Connector{component.Command, component.Event, component.Packet},
	New:      newService,
}

type service struct {
	pb.UnimplementedParamStoreServiceServer
	tableBytes, queueBytes int
	path                   string
	dumpOnChange           bool
	disk                   disk

	host    *host.Host
	queue   *host.Queue
	backlog *backlog
	storage *storage
	core    *store
}

func newService(set *settings.Set) host.Instance {
	s := &service{queueBytes: host.DefaultQueueBytes, disk: realDisk}
	set.Size(&s.tableBytes, "table-bytes", packed.TableHeaderSize, paramtable.MaxBytes,
		"the table's `SIZE`, with its 6-byte header (required)")
	set.Path(&s.path, "file",
		"keep the table in this `FILE`, and its history beside it; without it they live in memory")
	set.Bool(&s.dumpOnChange, "dump-on-change", "dump the table after each upload")
	set.Size(&s.queueBytes, "queue-bytes", 1, 1<<30, "the `SIZE` of the queue of commands and regions")
	return s
}

func (s *service) Prepare(func(string)) (component.Lists, error) {
	if s.tableBytes == 0 {
		return listsFor(0), errors.New("the table's size is needed: give --table-bytes, counting its 6-byte header")
	}
	return listsFor(s.tableBytes), checkFile(s.path, s.tableBytes)
}

func (s *service) Start(h *host.Host) error {
	storage, err := openStorage(s.path, s.tableBytes, s.disk, h.Log)
	if err != nil {
		return err
	}
	h.Go(func(ctx context.Context) {
		<-ctx.Done()
		storage.close()
	})
	for _, warning := range storage.warnings() {
		h.Log.Error(warning, "file", s.path)
	}
	h.Warns(storage.warnings)

	s.host = h
	s.storage = storage
	s.queue = h.NewQueue(s.queueBytes)
	s.backlog = newBacklog(s.queueBytes, s.tableBytes)
	s.core = newCore(h.Outputs, h.Catalog, storage.state.Load().table, s.dumpOnChange)
	h.Invokee(component.Command, s.queue.Commands(s.core.Execute, s.core.commandDropped))
	pb.RegisterParamStoreServiceServer(h.Server, s)
	return nil
}
