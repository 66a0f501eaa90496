// Package paramstore keeps one parameter table, as Adamant's Parameter Store
// does, and the tables that it held before.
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

	host    *host.Host
	queue   *host.Queue
	storage *storage
	core    *store
}

func newService(set *settings.Set) host.Instance {
	s := &service{queueBytes: host.DefaultQueueBytes}
	set.Size(&s.tableBytes, "table-bytes", packed.TableHeaderSize, paramtable.MaxBytes, "the table's `SIZE`, with its 6-byte header (required)")
	set.Path(&s.path, "file", "keep the table in this `FILE`, and its history beside it; without it they live in memory")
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

func (s *service) Start(h *host.Host) (err error) {
	if s.storage, err = openStorage(s.path, s.tableBytes, h.Log); err != nil {
		return err
	}
	h.Go(func(ctx context.Context) {
		<-ctx.Done()
		s.storage.close()
	})
	if damage := s.storage.damage(); damage != "" {
		h.Log.Error(damage, "file", s.path)
	}
	h.Warns(func() []string {
		if damage := s.storage.damage(); damage != "" {
			return []string{damage}
		}
		return nil
	})
	s.host, s.queue = h, h.NewQueue(s.queueBytes)
	s.core = newCore(h.Outputs, h.Catalog, s.storage.table, s.storage.save, s.dumpOnChange)
	h.Invokee(component.Command, s.queue.Commands(s.core.Execute, s.core.commandDropped))
	pb.RegisterParamStoreServiceServer(h.Server, s)
	return nil
}
