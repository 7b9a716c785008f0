package folder

import (
	"errors"
	"os"

	"github.com/gofrs/flock"
)

const (
	gateName = Private + "/gate"
	lockName = Private + "/lock"
)

// ErrBusy says that another process holds the folder.
var ErrBusy = errors.New("another vidsim is writing there")

// newLock opens for writing too, which exclusive locks need on NFS.
func (f *Folder) newLock(name string) *flock.Flock {
	return flock.New(f.path(name), flock.SetPermissions(0o666), flock.SetFlag(os.O_CREATE|os.O_RDWR))
}

// enter takes the folder's lock and calls admit. Processes go through it one
// at a time, so that each sees what those before it decided. The system drops
// the locks of a process that dies.
func (f *Folder) enter(shared bool, admit func() error) error {
	gate := f.newLock(gateName)
	f.lock = f.newLock(lockName)
	switch err := gate.Lock(); {
	case errors.Is(err, errors.ErrUnsupported):
		return admit() // some cluster file systems have no locks
	case err != nil:
		return err
	}
	defer gate.Close()

	alone, err := f.lock.TryLock()
	if err == nil && alone {
		err = os.RemoveAll(f.path(scratchName)) // left by processes that were killed
	}
	held := alone
	if err == nil && shared {
		if err = f.lock.Unlock(); err == nil {
			held, err = f.lock.TryRLock()
		}
	}
	if err != nil {
		return err
	}
	if !held {
		return ErrBusy
	}
	f.InCompany = !alone
	return admit()
}
